package dev.etx.appserver.internal.http;

import dev.etx.appserver.internal.host.Handler;
import dev.etx.appserver.internal.http.answer.HttpAnswer;
import dev.etx.appserver.internal.http.answer.Problem;
import dev.etx.appserver.internal.http.answer.StoredAnswer;
import dev.etx.appserver.internal.http.caller.Guard;
import dev.etx.appserver.internal.model.Answer;
import dev.etx.consensus.internal.register.Bytes;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.web.filter.ServerHttpObservationFilter;

/** Runs a controller method once for each attempt, and judges its work by what it answers. */
final class MvcHandler implements Handler {
  private static final Logger LOG = LoggerFactory.getLogger(MvcHandler.class);

  private final Exchange exchange;
  private final Supplier<Run> runs;
  private final Guard guard;
  private final HttpProperties properties;

  /** What the latest attempt left. An earlier one was given up, though it may yet commit. */
  private @Nullable Ending ending;

  private @Nullable Bytes payload;
  private @Nullable Exception denial;
  private @Nullable Exception unhandled;

  private boolean askedToCommit;

  /** The cause is what went wrong with nothing to handle it. */
  private record Ending(Run run, HttpAnswer answer, @Nullable Throwable cause) {}

  MvcHandler(Exchange exchange, Supplier<Run> runs, Guard guard, HttpProperties properties) {
    this.exchange = exchange;
    this.runs = runs;
    this.guard = guard;
    this.properties = properties;
  }

  @Override
  public Handled run() {
    ending = null;
    payload = null;
    denial = null;
    unhandled = null;
    Run run = runs.get();
    try {
      run.invoke(exchange.handler());
    } catch (Exception thrown) {
      return run.overflowed() ? tooLarge() : recover(run, thrown);
    }
    Handled handled = judge(run, true);
    askedToCommit |= handled instanceof Handled.Commit;
    return handled;
  }

  private Handled recover(Run run, Exception thrown) {
    if (guard.isDenial(thrown)) {
      denial = thrown;
      return new Handled.Defer();
    }
    if (resolves(run, thrown)) {
      // The handler stopped half-way, so no status from an exception handler commits its work.
      return judge(run, false);
    }
    // Only the gateway knows whether this is a failure or a reason for another attempt.
    unhandled = thrown;
    throw thrown instanceof RuntimeException unchecked
        ? unchecked
        : new UndeclaredThrowableException(thrown);
  }

  private Handled judge(Run run, boolean returned) {
    if (run.overflowed()) {
      return tooLarge();
    }
    HttpAnswer answer = run.answer();
    ending = new Ending(run, answer, null);
    if (invitesRetry(answer.status())) {
      return new Handled.Defer();
    }
    if (answer.status() >= 500) {
      return new Handled.Fail(payload(answer));
    }
    return returned && answer.status() < 400
        ? new Handled.Commit(payload(answer))
        : new Handled.Refuse(payload(answer));
  }

  private Handled tooLarge() {
    String detail =
        "The request was rolled back, because its result is over %d bytes. Return less, or raise etx.http.max-result-size on the server."
            .formatted(properties.maxResultSize().toBytes());
    HttpAnswer answer = Problem.RESULT_TOO_LARGE.answer(detail);
    ending = new Ending(runs.get(), answer, new IllegalStateException(detail));
    return new Handled.Fail(payload(answer));
  }

  @Override
  public Bytes failure(Throwable cause) {
    Run run = runs.get();
    // An error at commit, such as a violated constraint, is news to the exception handlers.
    if (unhandled == null && cause instanceof Exception atCommit && resolves(run, atCommit)) {
      HttpAnswer answer = run.answer();
      if (answer.status() >= 400 && !invitesRetry(answer.status()) && !run.overflowed()) {
        ending = new Ending(run, answer, null);
        return payload(answer);
      }
    }
    Throwable reason = unhandled == null ? cause : unhandled;
    run.fail(reason);
    ending = new Ending(run, run.answer(), reason);
    return payload(ending.answer());
  }

  private static boolean resolves(Run run, Exception thrown) {
    try {
      return run.resolve(thrown);
    } catch (Exception alsoThrown) {
      LOG.warn("The answer of an exception handler could not be written", alsoThrown);
      return false;
    }
  }

  private static boolean invitesRetry(int status) {
    return status == 408 || status == 429 || status == 503;
  }

  private Bytes payload(HttpAnswer answer) {
    payload =
        new StoredAnswer(answer.keeping(properties::stores), exchange.caller().authorities())
            .encode();
    return payload;
  }

  /** Whether any attempt so far may have taken effect. */
  boolean askedToCommit() {
    return askedToCommit;
  }

  /** False when an earlier attempt turns out to have committed, its database's reply being lost. */
  boolean endedWith(Answer stored) {
    return payload != null && payload.equals(stored.payload());
  }

  /**
   * The latest attempt's answer, with the headers that are not stored. Call this once it is known
   * to be the one that the client gets.
   *
   * @throws Exception security's denial, for the filters to answer as they always do
   */
  HttpAnswer conclude() throws Exception {
    if (denial != null) {
      throw denial;
    }
    Ending last = Objects.requireNonNull(ending, "no attempt has ended");
    last.run().publish();
    Throwable cause = last.cause();
    if (cause != null) {
      LOG.error("{} failed, and its work was rolled back", exchange.handler(), cause);
      ServerHttpObservationFilter.findObservationContext(exchange.request())
          .ifPresent(observation -> observation.setError(cause));
    }
    return last.answer();
  }
}
