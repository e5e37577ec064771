package dev.etx.appserver.internal.model;

/** What a server tells its client about one call. */
public sealed interface CallResult {
  /**
   * The request's final answer. If it committed, it has done so in every database.
   *
   * @param replayed it came from a receipt, not from a handler that this call ran
   */
  record Final(FinalAnswer answer, boolean replayed) implements CallResult {}

  /** The handler asked to be run again later. Its work was rolled back and nothing is stored. */
  record Deferred() implements CallResult {}

  /** The key was used for a request with another fingerprint. */
  record Mismatch() implements CallResult {}

  /** Another attempt was still running when the wait ended. */
  record Running() implements CallResult {}

  /** No answer is stored. That promises nothing: the request may yet take effect. */
  record NotFound() implements CallResult {}

  /** No answer can be given now. The request may or may not take effect; a retry is safe. */
  record Unavailable(Reason reason) implements CallResult {}

  /** Why a server has no answer. */
  enum Reason {
    NO_MAJORITY,
    DATABASE_DOWN,
    OVERLOADED,
    /** Attempts kept aborting until the wait ended. */
    CONTENDED,
    /** The attempt reached its deadline, and was rolled back. */
    TIMED_OUT,
    /** The incarnation is draining, has stopped, or has found itself fenced. */
    STOPPING
  }
}
