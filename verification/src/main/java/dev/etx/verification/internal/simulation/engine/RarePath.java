package dev.etx.verification.internal.simulation.engine;

/** The ways through the protocol that are counted, to show that the seeds reach them. */
public enum RarePath {
  ONE_PHASE_COMMIT,
  TWO_PHASE_COMMIT,
  PLAIN_COMMIT,
  PLAIN_ABORT,
  REFUSED,
  FAILED,
  DEFERRED,
  REPLAYED,
  MISMATCH,
  CANCEL_WON,
  CANCEL_LOST,
  OUTCOME_FOUND,
  OUTCOME_NOT_FOUND,
  STILL_RUNNING,
  NO_MAJORITY,
  OVERLOADED,
  LOCK_TIMEOUT,
  DUPLICATE_RECEIPT,
  FALSE_SUSPICION,
  LATER_ROUND,
  /** A late message would have started a register again, had that not been closed. */
  CLOSED_REGISTER,
  CLEANED_COMMIT,
  CLEANED_ABORT,
  SEALED,
  FENCED,
  REBORN_AFTER_FENCE,
  SETTLED_COMMIT,
  SETTLED_ABORT,
  RECOVERED_COMMIT,
  RECOVERED_ABORT,
  RETIRED,
  /** A COMMIT arrived after its sender had died or given up on it. */
  LATE_COMMIT,
  DAMAGE_REPORTED,
  RECEIPT_EXPIRED,
  FENCE_EXPIRED,
  KEY_REUSED_AFTER_EXPIRY
}
