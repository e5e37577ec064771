package dev.etx.client;

/** How a request ended. Once a request has an outcome, it never gets another. */
public enum Outcome {
  /** It took effect, once, in every database. */
  COMMITTED,
  /** The handler said no with a 4xx status. Its work was rolled back. */
  REFUSED,
  /** The handler failed with a 5xx status. Its work was rolled back. */
  FAILED,
  /** It was cancelled before it took effect, and now never will. */
  CANCELLED
}
