package dev.etx.etcd.internal.store;

/** How long a lease lasts, and the waits that follow from that. None of them bears on safety. */
public record LeaseTime(long seconds) {
  /** Short enough for a renewal to try another endpoint before the lease is over. */
  public long callMillis() {
    return Math.min(5_000, Math.max(1_000, seconds * 1_000 / 4));
  }

  public long renewalMillis() {
    return seconds * 1_000 / 5;
  }
}
