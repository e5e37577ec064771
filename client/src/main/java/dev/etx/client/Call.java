package dev.etx.client;

import dev.etx.client.internal.http.Answer;
import dev.etx.client.internal.http.Report;
import dev.etx.client.internal.retry.Ending;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Function;

/** A call under way. Turns its ending into an answer or an exception. */
record Call(String key, Duration timeout, CompletableFuture<Ending<Report>> ending) {
  /** For a thread that was interrupted before it sent anything. */
  static Call interrupted(String key, Duration timeout, InterruptedException cause) {
    Thread.currentThread().interrupt();
    var report = new Report("the thread was interrupted", null, cause);
    return new Call(key, timeout, CompletableFuture.completedFuture(new Ending.Stopped<>(report)));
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

  private Answer answer(Ending<Report> end) {
    if (end instanceof Ending.Delivered<Report> delivered) {
      return Objects.requireNonNull(delivered.value().answer());
    }
    if (end instanceof Ending.Rejected<Report> rejected) {
      Report report = rejected.value();
      throw new RequestRejectedException(
          key, report.summary(), Objects.requireNonNull(report.answer()));
    }
    if (end instanceof Ending.Stopped<Report> stopped) {
      Report report = stopped.value();
      Answer answer = report.answer();
      boolean late = answer != null && answer.status() >= 400 && !answer.isStored();
      String doubt = late ? ", but another send may have got through" : "";
      throw new OutcomeUnknownException(key, report.summary() + doubt, report.cause());
    }
    Report last =
        ((Ending.TimedOut<Report>) end).last().orElse(new Report("no server replied", null, null));
    throw new OutcomeUnknownException(
        key,
        "no final answer came in " + timeout.toMillis() + " ms (" + last.summary() + ")",
        last.cause());
  }
}
