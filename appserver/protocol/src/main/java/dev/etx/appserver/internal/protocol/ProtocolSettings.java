package dev.etx.appserver.internal.protocol;

/**
 * The protocol's limits and periods. Only the retention and the deadline inside it bear on safety.
 *
 * @param onePhase commit an attempt that touched only its home without preparing
 * @param waitMillis how long a call waits for another attempt, or keeps trying again
 * @param maxRuns how often a call may run its handler
 * @param retentionMillis how long receipts and fences are kept, at least
 * @param attemptMillis how long a request's attempt has to commit or to prepare every branch
 * @param maxOpenAttempts the most attempts that this server may own at once, finishing included
 * @param sweepMillis the period of listing each database's prepared branches
 * @param settleAfterMillis how long a register must seem lost before its attempt is settled
 * @param overdueMillis how long a server has for a step that is quick, such as applying a verdict,
 *     before another does it
 * @param undecidedMillis how long a trusted owner may leave a prepared branch undecided. By then
 *     one that works has given up its other branches' votes by itself.
 * @param fenceAfterMillis how long an incarnation is suspected before it is fenced and forgotten
 */
public record ProtocolSettings(
    boolean onePhase,
    long waitMillis,
    int maxRuns,
    long retentionMillis,
    long attemptMillis,
    int maxOpenAttempts,
    long sweepMillis,
    long settleAfterMillis,
    long overdueMillis,
    long undecidedMillis,
    long fenceAfterMillis) {
  public static final ProtocolSettings DEFAULT =
      new ProtocolSettings(
          true, 10_000, 10, 86_400_000, 43_200_000, 1024, 250, 200, 5_000, 65_000, 5_000);
}
