package dev.etx.appserver.internal.model;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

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

  /**
   * No answer can be given now. The request may or may not take effect; a retry is safe.
   *
   * @param cause the failure that led to this, if one did
   */
  record Unavailable(Reason reason, @Nullable FailureCause cause) implements CallResult {
    public Unavailable(Reason reason) {
      this(reason, null);
    }

    public static Unavailable after(FailureCause cause) {
      return new Unavailable(
          switch (cause.fault()) {
            case DOWN -> Reason.DATABASE_DOWN;
            case OVERLOADED -> Reason.OVERLOADED;
            case TIMED_OUT -> Reason.TIMED_OUT;
            default -> Reason.CONTENDED;
          },
          cause);
    }

    /** One word for programs. */
    public String label() {
      return cause == null ? reason.name().toLowerCase(Locale.ROOT) : cause.kind().label();
    }

    /** A sentence for the caller. */
    public String summary() {
      return cause != null
          ? cause.summary()
          : switch (reason) {
            case NO_MAJORITY -> "This server cannot reach a majority of its cluster.";
            case DATABASE_DOWN -> FailureCause.of(FailureKind.DATABASE_DOWN).summary();
            case OVERLOADED -> "This server is overloaded.";
            case CONTENDED -> "It is not known yet what became of an earlier attempt.";
            case TIMED_OUT -> FailureCause.of(FailureKind.ATTEMPT_TIMEOUT).summary();
            case STOPPING -> "This server is starting or stopping.";
          };
    }
  }

  /** Why a server has no answer. */
  enum Reason {
    NO_MAJORITY,
    DATABASE_DOWN,
    OVERLOADED,
    /** Attempts aborted until the wait ended, or the handler had run often enough. */
    CONTENDED,
    /** The attempt reached its deadline, and was rolled back. */
    TIMED_OUT,
    /** The incarnation is draining, has stopped, or has found itself fenced. */
    STOPPING
  }
}
