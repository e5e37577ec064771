package dev.etx.appserver.internal.protocol;

/**
 * The protocol's limits and periods. None of them bears on safety.
 *
 * @param onePhase commit an attempt that touched only its home without preparing
 * @param waitMillis how long a call waits for another attempt, or keeps trying again
 * @param retentionMillis how long receipts and fences are kept
 * @param maxOpenAttempts the most attempts that this server may own at once, finishing included
 * @param sweepMillis the period of listing each database's prepared branches
 * @param settleAfterMillis how long a register must seem lost before its attempt is settled
 * @param overdueMillis how long a trusted owner may leave a branch prepared before it is cleaned
 * @param fenceAfterMillis how long an incarnation is suspected before it is fenced and forgotten
 */
public record Settings(
    boolean onePhase,
    long waitMillis,
    long retentionMillis,
    int maxOpenAttempts,
    long sweepMillis,
    long settleAfterMillis,
    long overdueMillis,
    long fenceAfterMillis) {
  public static final Settings DEFAULT =
      new Settings(true, 10_000, 86_400_000, 1024, 250, 200, 5_000, 5_000);
}
