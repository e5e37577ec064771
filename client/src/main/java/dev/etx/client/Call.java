package dev.etx.client;

import dev.etx.client.internal.http.Answer;
import dev.etx.client.internal.http.OutgoingRequest.Kind;
import dev.etx.client.internal.http.SendReport;
import dev.etx.client.internal.retry.RetryResult;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;

/** A call under way. Turns its ending into an answer or an exception. */
record Call(
    String key, Kind kind, Duration timeout, CompletableFuture<RetryResult<SendReport>> ending) {
  /** For a thread that was interrupted before it sent anything. */
  static Call interrupted(String key, Kind kind, Duration timeout, InterruptedException cause) {
    Thread.currentThread().interrupt();
    var report = new SendReport("the thread was interrupted", null, cause);
    return new Call(
        key, kind, timeout, CompletableFuture.completedFuture(new RetryResult.Stopped<>(report)));
  }

  Answer await() {
    try {
      return answer(ending.get());
    } catch (InterruptedException e) {
      ending.cancel(true);
      return answer(interrupted(key, kind, timeout, e).ending.join());
    } catch (ExecutionException e) {
      throw new OutcomeUnknownException(key, "the client failed", e.getCause());
    }
  }

  /** Ending the returned future early, by cancel or orTimeout, stops the sends. */
  @SuppressWarnings("FutureReturnValueIgnored")
  <T> CompletableFuture<T> later(Function<Answer, T> read) {
    CompletableFuture<T> result = ending.thenApply(this::answer).thenApply(read);
    result.whenComplete((value, failure) -> ending.cancel(true));
    return result;
  }

  private Answer answer(RetryResult<SendReport> end) {
    if (end instanceof RetryResult.Delivered<SendReport> delivered) {
      return Objects.requireNonNull(delivered.value().answer());
    }
    if (end instanceof RetryResult.Rejected<SendReport> rejected) {
      throw rejection(rejected.value());
    }
    if (end instanceof RetryResult.Stopped<SendReport> stopped) {
      SendReport report = stopped.value();
      Answer answer = report.answer();
      boolean late = answer != null && answer.status() >= 400 && !answer.isStored();
      String doubt = late ? ", but another send may have got through" : "";
      throw new OutcomeUnknownException(key, report.summary() + doubt, report.cause());
    }
    SendReport last =
        ((RetryResult.TimedOut<SendReport>) end)
            .last()
            .orElse(new SendReport("no server replied", null, null));
    throw new OutcomeUnknownException(
        key,
        "no final answer came in " + timeout.toMillis() + " ms (" + last.summary() + ")",
        last.cause());
  }

  /**
   * A rejection settles only a key that this call made. Any other may have a result, which a filter
   * cannot know when it turns away credentials that have changed since the first send.
   */
  private RuntimeException rejection(SendReport report) {
    Answer answer = Objects.requireNonNull(report.answer());
    var rejected =
        new RequestRejectedException(key, report.summary(), answer, kind == Kind.FRESH_KEY);
    boolean unknown =
        switch (kind) {
          case FRESH_KEY -> false;
          case PLAIN -> answer.status() == 401 || answer.status() == 403;
          case LOOK_UP, CANCEL -> true;
        };
    if (!unknown) {
      return rejected;
    }
    String reason = report.summary() + RequestRejectedException.hint(answer.status());
    return new OutcomeUnknownException(
        key, reason + ". An earlier call with this key may have taken effect", rejected);
  }
}
