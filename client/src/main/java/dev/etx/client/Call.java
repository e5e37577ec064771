package dev.etx.client;

import dev.etx.client.internal.http.Answer;
import dev.etx.client.internal.http.SendReport;
import dev.etx.client.internal.retry.RetryResult;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;

/** A call under way. Turns its ending into an answer or an exception. */
record Call(String key, Duration timeout, CompletableFuture<RetryResult<SendReport>> ending) {
  /** For a thread that was interrupted before it sent anything. */
  static Call interrupted(String key, Duration timeout, InterruptedException cause) {
    Thread.currentThread().interrupt();
    var report = new SendReport("the thread was interrupted", null, cause);
    return new Call(
        key, timeout, CompletableFuture.completedFuture(new RetryResult.Stopped<>(report)));
  }

  Answer await() {
    try {
      return answer(ending.get());
    } catch (InterruptedException e) {
      ending.cancel(true);
      return answer(interrupted(key, timeout, e).ending.join());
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
      SendReport report = rejected.value();
      throw new RequestRejectedException(
          key, report.summary(), Objects.requireNonNull(report.answer()));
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
}
