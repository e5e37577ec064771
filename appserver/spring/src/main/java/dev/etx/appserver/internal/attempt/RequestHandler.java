package dev.etx.appserver.internal.attempt;

import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.register.Bytes;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The application's code for one request. Payloads are stored as they are, and never read. */
public interface RequestHandler {
  /** Names the code, and nothing of the request. */
  String name();

  /**
   * Runs one attempt. If a database let it down meanwhile, the attempt aborts whatever this returns
   * or throws.
   */
  Handled run();

  /**
   * The payload to store when the work cannot commit and never will: {@link #run} threw, or asked
   * to commit after a swallowed error or a rollback-only mark, or a database rejected the work.
   */
  Bytes failure(Throwable cause);

  /** What the application's code wants done with its work. */
  sealed interface Handled {
    /** What is to be stored, if anything. */
    default Optional<FinalAnswer> answer() {
      if (this instanceof Commit commit) {
        return Optional.of(new FinalAnswer(RequestOutcome.COMMITTED, commit.payload()));
      }
      if (this instanceof Refuse refusal) {
        return Optional.of(new FinalAnswer(RequestOutcome.REFUSED, refusal.payload()));
      }
      return this instanceof Fail failure
          ? Optional.of(new FinalAnswer(RequestOutcome.FAILED, failure.payload()))
          : Optional.empty();
    }

    /** Commit it, and store the payload. */
    record Commit(Bytes payload) implements Handled {}

    /** Roll it back, and store the payload as a refusal. */
    record Refuse(Bytes payload) implements Handled {}

    /** Roll it back, and store the payload as a failure, unless what was thrown may pass. */
    record Fail(Bytes payload, @Nullable Throwable thrown) implements Handled {}

    /** Roll it back and store nothing, so that a retry runs again. */
    record Defer() implements Handled {}
  }
}
