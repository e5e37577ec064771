package dev.etx.client.internal.http;

import dev.etx.client.internal.retry.SendResult;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.UnknownHostException;
import java.net.http.HttpConnectTimeoutException;
import java.util.Optional;
import java.util.Set;

/** Says what a response, or the lack of one, means to the retry logic. */
final class ResponseClassifier {
  private static final Set<String> OUTCOMES = Set.of("committed", "refused", "failed", "cancelled");
  private static final Set<Integer> LATER = Set.of(409, 425, 429);

  private ResponseClassifier() {}

  /** With {@code lookUp}, a 404 is an answer: nothing is stored. */
  static SendResult<SendReport> of(URI server, Answer answer, boolean lookUp) {
    int status = answer.status();
    String said = server + " answered " + status;
    Optional<String> outcome = answer.headers().firstValue(RequestSyntax.OUTCOME);
    if (outcome.isPresent()) {
      if (outcome.get().equals("damaged")) {
        return unusable(said + ": a person finished part of it by hand in a database", answer);
      }
      if (outcome.get().equals("withheld")) {
        return unusable(
            said
                + ": the key has a result, which these credentials may not see. Look it up with the authorities of the first send",
            answer);
      }
      if (!OUTCOMES.contains(outcome.get())) {
        return unusable(said + " with an Etx-Outcome that this client does not know", answer);
      }
      if (answer.body().isEmpty()) {
        return unusable(
            said + " (" + outcome.get() + ") with a body over maxResponseBytes; raise it", answer);
      }
      return new SendResult.Final<>(new SendReport(said, answer, null));
    }
    if (status < 400) {
      // Nothing there drops duplicates, so a second send could take effect again.
      return unusable(
          said + " without Etx-Outcome: the route is not @ExactlyOnce, or a proxy interferes",
          answer);
    }
    var report = new SendReport(said, answer, null);
    if (LATER.contains(status)) {
      return new SendResult.Later<>(report, RetryAfter.millis(answer.headers()));
    }
    if (status == 408 || status >= 500) {
      return new SendResult.Failed<>(report, RetryAfter.millis(answer.headers()));
    }
    return lookUp && status == 404
        ? new SendResult.Final<>(report)
        : new SendResult.Rejected<>(report);
  }

  static SendResult<SendReport> of(URI server, Throwable failure) {
    if (failure instanceof ConnectException
        || failure instanceof HttpConnectTimeoutException
        || failure instanceof UnknownHostException) {
      return new SendResult.Unreached<>(
          new SendReport(server + " could not be reached", null, failure));
    }
    var report = new SendReport("the send to " + server + " failed with " + failure, null, failure);
    return failure instanceof IOException
        ? new SendResult.Failed<>(report, 0)
        : new SendResult.Unusable<>(report);
  }

  private static SendResult<SendReport> unusable(String summary, Answer answer) {
    return new SendResult.Unusable<>(new SendReport(summary, answer, null));
  }
}
