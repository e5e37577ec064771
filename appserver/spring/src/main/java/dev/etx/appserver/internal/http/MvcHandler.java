package dev.etx.appserver.internal.http;

import dev.etx.appserver.internal.attempt.RequestHandler;
import dev.etx.appserver.internal.http.answer.HttpAnswer;
import dev.etx.appserver.internal.http.answer.ProblemType;
import dev.etx.appserver.internal.http.answer.StoredAnswerFormat;
import dev.etx.appserver.internal.http.caller.CallerSecurity;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.register.Bytes;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.web.filter.ServerHttpObservationFilter;

/** Runs a controller method once for each attempt, and judges its work by what it answers. */
final class MvcHandler implements RequestHandler {
  private static final Logger LOG = LoggerFactory.getLogger(MvcHandler.class);

  private final HandlerExchange exchange;
  private final Supplier<MvcInvocation> runs;
  private final CallerSecurity guard;
  private final HttpProperties properties;

  /** What the latest attempt left. An earlier one was given up, though it may yet commit. */
  private @Nullable HandlerEnding ending;

  private @Nullable Bytes payload;
  private @Nullable Exception denial;
  private @Nullable Exception unhandled;

  private boolean askedToCommit;

  /** The cause is what went wrong with nothing to handle it. */
  private record HandlerEnding(MvcInvocation run, HttpAnswer answer, @Nullable Throwable cause) {}

  MvcHandler(
      HandlerExchange exchange,
      Supplier<MvcInvocation> runs,
      CallerSecurity guard,
      HttpProperties properties) {
    this.exchange = exchange;
    this.runs = runs;
    this.guard = guard;
    this.properties = properties;
  }

  @Override
  public String name() {
    return exchange.handler().getBeanType().getName()
        + "#"
        + exchange.handler().getMethod().getName();
  }

  @Override
  public Handled run() {
    ending = null;
    payload = null;
    denial = null;
    unhandled = null;
    MvcInvocation run = runs.get();
    try {
      run.invoke(exchange.handler());
    } catch (Exception thrown) {
      return run.overflowed() ? tooLarge() : recover(run, thrown);
    }
    Handled handled = judge(run, null);
    askedToCommit |= handled instanceof Handled.Commit;
    return handled;
  }

  private Handled recover(MvcInvocation run, Exception thrown) {
    if (guard.isDenial(thrown)) {
      denial = thrown;
      return new Handled.Defer();
    }
    if (resolves(run, thrown)) {
      // The handler stopped half-way, so no status from an exception handler commits its work.
      return judge(run, thrown);
    }
    // Only the gateway knows whether this is a failure or a reason for another attempt.
    unhandled = thrown;
    throw thrown instanceof RuntimeException unchecked
        ? unchecked
        : new UndeclaredThrowableException(thrown);
  }

  private Handled judge(MvcInvocation run, @Nullable Exception thrown) {
    if (run.overflowed()) {
      return tooLarge();
    }
    HttpAnswer answer = run.answer();
    ending = new HandlerEnding(run, answer, null);
    if (invitesRetry(answer.status())) {
      return new Handled.Defer();
    }
    if (answer.status() >= 500) {
      return new Handled.Fail(payload(answer), thrown);
    }
    return thrown == null && answer.status() < 400
        ? new Handled.Commit(payload(answer))
        : new Handled.Refuse(payload(answer));
  }

  private Handled tooLarge() {
    String detail =
        "The request was rolled back, because its result is over %d bytes. Return less, or raise etx.http.max-result-size on the server."
            .formatted(properties.maxResultSize().toBytes());
    HttpAnswer answer = ProblemType.RESULT_TOO_LARGE.answer(detail);
    ending = new HandlerEnding(runs.get(), answer, new IllegalStateException(detail));
    return new Handled.Fail(payload(answer), null);
  }

  @Override
  public Bytes failure(Throwable cause) {
    MvcInvocation run = runs.get();
    // An error at commit, such as a violated constraint, is news to the exception handlers.
    if (unhandled == null && cause instanceof Exception atCommit && resolves(run, atCommit)) {
      HttpAnswer answer = run.answer();
      if (answer.status() >= 400 && !invitesRetry(answer.status()) && !run.overflowed()) {
        ending = new HandlerEnding(run, answer, null);
        return payload(answer);
      }
    }
    Throwable reason = unhandled == null ? cause : unhandled;
    run.fail(reason);
    ending = new HandlerEnding(run, run.answer(), reason);
    return payload(ending.answer());
  }

  private static boolean resolves(MvcInvocation run, Exception thrown) {
    try {
      return run.resolve(thrown);
    } catch (Exception alsoThrown) {
      LOG.warn("The answer of an exception handler could not be written", alsoThrown);
      return false;
    }
  }

  private static boolean invitesRetry(int status) {
    return status == 408 || status == 429 || status == 503 || status == 504;
  }

  private Bytes payload(HttpAnswer answer) {
    payload =
        new StoredAnswerFormat(answer.keeping(properties::stores), exchange.caller().authorities())
            .encode();
    return payload;
  }

  /** Whether any attempt so far may have taken effect. */
  boolean askedToCommit() {
    return askedToCommit;
  }

  /** False when an earlier attempt turns out to have committed, its database's reply being lost. */
  boolean endedWith(FinalAnswer stored) {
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
    HandlerEnding last = Objects.requireNonNull(ending, "no attempt has ended");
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
