package dev.etx.verification.internal.chaos.fault;

import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/** Where the servers keep their registers, which decides what can go wrong. */
public enum RegisterSetup {
  CONSENSUS,
  ETCD,
  /** With no list, each keeps its own. */
  REPLICAS;

  /** The faults that make sense in this mode, on any database. */
  public Set<FaultKind> faults() {
    if (this == CONSENSUS) {
      return EnumSet.range(FaultKind.KILL, FaultKind.ISOLATE);
    }
    if (this == REPLICAS) {
      Set<FaultKind> faults = EnumSet.range(FaultKind.KILL, FaultKind.NEW_FLEET);
      faults.removeAll(
          Set.of(
              FaultKind.QUICK_RESTARTS,
              FaultKind.KILL_ALL,
              FaultKind.KILL_ALL_MAJORITY_RETURNS,
              FaultKind.PARTITION));
      return faults;
    }
    Set<FaultKind> faults = EnumSet.range(FaultKind.KILL, FaultKind.COMPACT_ETCD);
    faults.removeAll(
        Set.of(FaultKind.QUICK_RESTARTS, FaultKind.KILL_ALL, FaultKind.KILL_ALL_MAJORITY_RETURNS));
    return faults;
  }

  /** As the command line spells it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
