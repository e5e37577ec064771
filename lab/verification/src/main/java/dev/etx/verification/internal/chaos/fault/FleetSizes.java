package dev.etx.verification.internal.chaos.fault;

import java.util.Random;

/** How many servers are in service when a fault strikes, and when it is over. */
public record FleetSizes(int before, int after) {
  /** An attempt on etcd has three voters at most. */
  private static final int WITH_A_NON_VOTER = 4;

  /** Where every server restarts, more would cost time and show nothing new. */
  private static final int FEW = 3;

  /** For a fleet with no list, which is first brought to the nearest size that suits the fault. */
  static FleetSizes pick(FaultKind kind, int current, int largestSoFar, Random random) {
    int before =
        switch (kind) {
          case GROW -> Math.min(current, ServersInService.MOST - 1);
          case SHRINK, KILL_MANY -> Math.max(current, FEW);
          case LONE_SURVIVOR -> Math.max(current, WITH_A_NON_VOTER);
          case ROLLING_RESTART, RECOVER -> Math.min(current, FEW);
          // These wait for another server's help.
          case KILL, FREEZE, DEADLOCK, PARTITION, ISOLATE -> Math.max(current, 2);
          case KILL_DATABASE_AND_OWNER, KILL_ETCD_LEADER_AND_OWNER, EXPIRE_LEASE ->
              Math.max(current, 2);
          default -> current;
        };
    int after =
        switch (kind) {
          case GROW ->
              largestSoFar < ServersInService.MOST
                  ? ServersInService.MOST
                  : random.nextInt(before, ServersInService.MOST) + 1;
          case SHRINK, KILL_MANY -> random.nextInt(1, before);
          case LONE_SURVIVOR -> 1;
          case NEW_FLEET -> random.nextInt(FEW) + 1;
          default -> before;
        };
    return new FleetSizes(before, after);
  }
}
