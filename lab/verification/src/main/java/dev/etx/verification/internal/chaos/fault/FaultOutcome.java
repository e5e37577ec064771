package dev.etx.verification.internal.chaos.fault;

import dev.etx.verification.internal.chaos.audit.AuditViolation;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * What really happened when a plan was carried out.
 *
 * @param struck false if the transfer never came to the planned step, so nothing was done
 * @param inDoubt a database listed a prepared branch of the owner's when the fault struck
 * @param locksFreeAfter from the strike until the owner's row locks were gone, if that was measured
 */
public record FaultOutcome(
    FaultPlan plan,
    String owner,
    boolean struck,
    boolean inDoubt,
    Optional<Duration> locksFreeAfter,
    List<AuditViolation> violations) {}
