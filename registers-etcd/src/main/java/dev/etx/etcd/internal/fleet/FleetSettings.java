package dev.etx.etcd.internal.fleet;

import dev.etx.etcd.internal.store.LeaseTime;

/**
 * What an incarnation on etcd is made from. No time here bears on safety.
 *
 * @param label the server's name, for people
 * @param leaseSeconds what to ask for; etcd may grant more
 */
public record FleetSettings(KeyLayout keys, String label, long leaseSeconds) {
  static final long TICK_MILLIS = 50;

  /** How long a call may take until etcd has granted a lease. */
  public long callMillis() {
    return new LeaseTime(leaseSeconds).callMillis();
  }
}
