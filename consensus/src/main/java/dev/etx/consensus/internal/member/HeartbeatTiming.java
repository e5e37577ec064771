package dev.etx.consensus.internal.member;

/**
 * How often a member speaks and how long it waits. Waits are counted in the member's own
 * heartbeats, so its own pause or a jump of its clock never makes it suspect a peer.
 *
 * @param minTimeoutMillis the silence after which a steady peer is suspected
 * @param maxTimeoutMillis the most that the timeout grows to for a peer that pauses
 */
public record HeartbeatTiming(
    long heartbeatMillis, long minTimeoutMillis, long maxTimeoutMillis, long retransmitMillis) {
  public static final HeartbeatTiming DEFAULT = new HeartbeatTiming(100, 750, 2000, 200);

  public HeartbeatTiming {
    if (heartbeatMillis < 1
        || retransmitMillis < 1
        || minTimeoutMillis <= heartbeatMillis
        || maxTimeoutMillis < minTimeoutMillis) {
      throw new IllegalArgumentException(
          "periods must be positive, with heartbeat < least timeout <= greatest timeout");
    }
  }

  long ticks(long millis) {
    return (millis + heartbeatMillis - 1) / heartbeatMillis;
  }
}
