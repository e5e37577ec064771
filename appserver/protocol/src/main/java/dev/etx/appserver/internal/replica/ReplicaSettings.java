package dev.etx.appserver.internal.replica;

/**
 * How one replica takes part.
 *
 * @param name tells it from the others, for people
 * @param timeoutMillis the age of its last heartbeat at which a replica is suspected
 */
public record ReplicaSettings(String name, long beatMillis, long timeoutMillis) {
  private static final long BEAT_MILLIS = 500;

  /** Allows a silence that begins just before a heartbeat, and some time to write that. */
  public static ReplicaSettings allowing(String name, long silenceMillis) {
    return new ReplicaSettings(name, BEAT_MILLIS, silenceMillis + BEAT_MILLIS * 3 / 2);
  }
}
