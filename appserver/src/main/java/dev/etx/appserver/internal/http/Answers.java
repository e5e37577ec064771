package dev.etx.appserver.internal.http;

import dev.etx.appserver.internal.host.NoHomeException;
import dev.etx.appserver.internal.http.answer.HttpAnswer;
import dev.etx.appserver.internal.http.answer.Problem;
import dev.etx.appserver.internal.http.answer.StoredAnswer;
import dev.etx.appserver.internal.http.caller.Guard;
import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Outcome;
import dev.etx.appserver.internal.model.Result;
import java.time.Duration;
import org.springframework.http.HttpHeaders;

/** Turns what the gateway says into what the client is told. */
final class Answers {
  private static final String OUTCOME = "Etx-Outcome";
  private static final String REPLAYED = "Idempotent-Replayed";

  private final Guard guard;
  private final String retryAfterSeconds;

  Answers(Guard guard, Duration retryAfter) {
    this.guard = guard;
    this.retryAfterSeconds = Long.toString(retryAfter.toSeconds());
  }

  /** Whether the answer is one that a handler gave. */
  static boolean isHandlers(Answer answer) {
    return answer.outcome() != Outcome.CANCELLED && answer.outcome() != Outcome.DAMAGED;
  }

  /** Marks an answer as final. */
  static HttpAnswer labelled(HttpAnswer answer, Result.Final result) {
    String outcome =
        switch (result.answer().outcome()) {
          case COMMITTED -> "committed";
          case REFUSED -> "refused";
          case FAILED -> "failed";
          case DAMAGED -> "damaged";
          case CANCELLED -> "cancelled";
          case EXPIRING -> throw new IllegalStateException("an expiring receipt is no answer");
        };
    HttpAnswer labelled = answer.with(OUTCOME, outcome);
    return result.replayed() ? labelled.with(REPLAYED, "true") : labelled;
  }

  /**
   * Only the handler's own response can say that it deferred, so that result has no answer here.
   */
  HttpAnswer to(Result result) {
    if (result instanceof Result.Final known) {
      return labelled(stored(known.answer()), known);
    }
    if (result instanceof Result.Mismatch) {
      return Problem.KEY_REUSED.answer(
          "This key was first sent with another method, path, query or body. Send a new key with a new request.");
    }
    if (result instanceof Result.NotFound) {
      return Problem.NO_OUTCOME.answer(
          "The request may still take effect. To be sure, send it again or POST /etx/cancel.");
    }
    if (result instanceof Result.Running) {
      return retry(Problem.STILL_RUNNING, "An earlier send of this key has not finished.");
    }
    if (result instanceof Result.Unavailable unavailable) {
      return retry(Problem.UNAVAILABLE, cause(unavailable.reason()));
    }
    throw new IllegalArgumentException(result + " has no answer of its own");
  }

  /** Never final: an earlier send of the key may have found its home, and taken effect. */
  HttpAnswer to(NoHomeException failure) {
    return failure.isPassing()
        ? retry(Problem.UNAVAILABLE, "The request's home database is not known just now.")
        : Problem.NO_HOME.answer(
            "The server's HomeResolver failed, and its log has the cause. This send ran nothing and stored nothing.");
  }

  private HttpAnswer stored(Answer answer) {
    if (answer.outcome() == Outcome.CANCELLED) {
      return Problem.CANCELLED.answer(
          "It had no effect and never will. Send a new key to try again.");
    }
    if (answer.outcome() == Outcome.DAMAGED) {
      return Problem.DAMAGED.answer(
          "A branch of this request was finished by hand against the decision, so its work may be partly applied. Ask an operator to compare the databases.");
    }
    if (answer.outcome() == Outcome.FAILED && answer.payload().length() == 0) {
      return Problem.FAILED.answer("Its work was rolled back. The server's log has the cause.");
    }
    StoredAnswer stored = StoredAnswer.decode(answer.payload());
    guard.checkAuthorities(stored.authorities());
    return stored.answer();
  }

  private HttpAnswer retry(Problem problem, String cause) {
    return problem
        .answer(cause + " Retrying with the same Idempotency-Key is safe.")
        .with(HttpHeaders.RETRY_AFTER, retryAfterSeconds);
  }

  private static String cause(Result.Reason reason) {
    return switch (reason) {
      case NO_MAJORITY -> "This server cannot reach a majority of its cluster.";
      case DATABASE_DOWN -> "A database is down.";
      case OVERLOADED -> "This server is overloaded.";
      case CONTENDED ->
          "Every attempt so far has been aborted, as by a deadlock, a lock timeout, or a database or its standby that did not answer.";
      case TIMED_OUT -> "The handler and its commit took longer than etx.attempt-timeout.";
      case STOPPING -> "This server is stopping.";
    };
  }
}
