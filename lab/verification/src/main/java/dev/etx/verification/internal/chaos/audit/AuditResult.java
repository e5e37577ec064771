package dev.etx.verification.internal.chaos.audit;

import java.util.List;
import java.util.stream.Stream;

/**
 * The checker's findings. All counts but the last are of requests.
 *
 * @param applied took effect exactly once, in all their databases
 * @param declined were refused or cancelled, and left no trace
 * @param lost were never answered, or answered as committed, and are in no database
 * @param duplicated took effect more than once
 * @param partial took effect in one database and not in the other
 * @param inDoubt prepared branches that are left
 */
public record AuditResult(
    int requests,
    int applied,
    int declined,
    int lost,
    int duplicated,
    int partial,
    int inDoubt,
    List<AuditViolation> violations) {
  /** With further findings. */
  public AuditResult and(List<AuditViolation> more) {
    List<AuditViolation> all = Stream.concat(violations.stream(), more.stream()).toList();
    return new AuditResult(requests, applied, declined, lost, duplicated, partial, inDoubt, all);
  }
}
