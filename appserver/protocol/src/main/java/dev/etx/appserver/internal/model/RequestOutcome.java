package dev.etx.appserver.internal.model;

/** How a request ended. The names are stored in receipts. */
public enum RequestOutcome {
  /** The handler's work took effect. */
  COMMITTED,
  /** The handler said no, and its work was rolled back. */
  REFUSED,
  /** The handler has a bug, and its work was rolled back. */
  FAILED,
  /** The client withdrew the request before it took effect. */
  CANCELLED,
  /** A person finished a branch by hand against the decision. Some work may have taken effect. */
  DAMAGED,
  /** The receipt is past its retention and is being deleted. Never given to a client. */
  EXPIRING
}
