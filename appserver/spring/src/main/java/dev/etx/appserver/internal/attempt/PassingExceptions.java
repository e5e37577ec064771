package dev.etx.appserver.internal.attempt;

import dev.etx.appserver.internal.model.FailureKind;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.springframework.http.HttpStatusCode;

/**
 * The ways in which the JDK, Spring and common clients say "not now". They go by name, since most
 * of these libraries are optional.
 */
final class PassingExceptions {
  private static final String DAO = "org.springframework.dao.";
  private static final String SPRING = "org.springframework.";

  /** Each covers its subclasses, and the nearest wins. */
  static final Map<FailureKind, List<String>> TYPES =
      Map.of(
          FailureKind.TIMEOUT,
          List.of(
              "java.io.InterruptedIOException",
              "java.net.http.HttpTimeoutException",
              "java.util.concurrent.TimeoutException",
              "io.netty.handler.timeout.TimeoutException"),
          FailureKind.SERVICE_UNAVAILABLE,
          List.of(
              "java.net.SocketException",
              "java.net.UnknownHostException",
              "java.nio.channels.ClosedChannelException",
              "java.nio.channels.UnresolvedAddressException",
              SPRING + "web.client.ResourceAccessException",
              SPRING + "web.reactive.function.client.WebClientRequestException",
              SPRING + "amqp.AmqpConnectException",
              "org.apache.kafka.common.errors.RetriableException",
              "org.apache.hc.core5.http.NoHttpResponseException",
              "org.apache.http.NoHttpResponseException",
              "feign.RetryableException",
              "feign.FeignException$TooManyRequests",
              "feign.FeignException$BadGateway",
              "feign.FeignException$ServiceUnavailable",
              "feign.FeignException$GatewayTimeout",
              "io.github.resilience4j.circuitbreaker.CallNotPermittedException",
              "io.github.resilience4j.bulkhead.BulkheadFullException",
              "io.github.resilience4j.ratelimiter.RequestNotPermitted",
              "dev.etx.client.OutcomeUnknownException"),
          FailureKind.INTERRUPTED,
          List.of("java.lang.InterruptedException"),
          FailureKind.OVERLOADED,
          List.of("java.util.concurrent.RejectedExecutionException"),
          FailureKind.OUT_OF_MEMORY,
          List.of("java.lang.OutOfMemoryError"),
          FailureKind.STALE_VERSION,
          List.of(
              DAO + "OptimisticLockingFailureException",
              "jakarta.persistence.OptimisticLockException",
              "org.hibernate.StaleStateException"),
          FailureKind.LOCK_TIMEOUT,
          List.of(DAO + "CannotAcquireLockException", "jakarta.persistence.LockTimeoutException"),
          FailureKind.STATEMENT_TIMEOUT,
          List.of(
              DAO + "QueryTimeoutException",
              SPRING + "transaction.TransactionTimedOutException",
              "jakarta.persistence.QueryTimeoutException"),
          FailureKind.TRANSIENT_EXCEPTION,
          List.of(
              DAO + "ConcurrencyFailureException", "jakarta.persistence.PessimisticLockException"));

  /** Drivers and Spring also make these of errors that last, such as a MariaDB trigger's SIGNAL. */
  static final Map<FailureKind, List<String>> VAGUE_TYPES =
      Map.of(
          FailureKind.TRANSIENT_EXCEPTION,
          List.of(
              "java.sql.SQLTransientException",
              "java.sql.SQLRecoverableException",
              DAO + "TransientDataAccessException",
              DAO + "RecoverableDataAccessException"),
          FailureKind.OVERLOADED,
          List.of("java.sql.SQLTransientConnectionException"),
          FailureKind.SERVICE_UNAVAILABLE,
          List.of(DAO + "DataAccessResourceFailureException"));

  private static final Map<FailureKind, List<String>> RESPONSES =
      Map.of(
          FailureKind.SERVICE_UNAVAILABLE,
          List.of(
              SPRING + "web.client.RestClientResponseException",
              SPRING + "web.reactive.function.client.WebClientResponseException"));

  /** Those that have no class of their own, by how their class and message start. */
  private static final Map<FailureKind, Pattern> TEXTS =
      Map.of(
          FailureKind.STATEMENT_TIMEOUT,
              Pattern.compile("org.hibernate.TransactionException: .*timeout expired"),
          FailureKind.TIMEOUT, Pattern.compile("io.grpc.Status\\w*Exception: DEADLINE_EXCEEDED"),
          FailureKind.SERVICE_UNAVAILABLE,
              Pattern.compile(
                  "io.grpc.Status\\w*Exception: (UNAVAILABLE|RESOURCE_EXHAUSTED)"
                      + "|java.io.IOException: (HTTP/1.1 header parser received no|.*GOAWAY received|Connection reset)"));

  private static final Set<String> CUT_SHORT =
      Set.of(
          "IOException",
          "EOFException",
          "ConnectionClosedException",
          "TruncatedChunkException",
          "JsonEOFException",
          "UnexpectedEndOfInputException");

  private static final Set<Integer> BUSY_STATUSES = Set.of(408, 429, 502, 503, 504);

  private PassingExceptions() {}

  /** Judges one exception, and not its causes. */
  static Optional<FailureKind> kind(Throwable failure) {
    String text = failure.getClass().getName() + ": " + failure.getMessage();
    for (Map.Entry<FailureKind, Pattern> known : TEXTS.entrySet()) {
      if (known.getValue().matcher(text).lookingAt()) {
        return Optional.of(known.getKey());
      }
    }
    return find(TYPES, failure).or(() -> find(RESPONSES, failure).filter(kind -> isBusy(failure)));
  }

  /** Whether another service's answer broke off, which Spring reports as a body it cannot read. */
  static boolean isBrokenResponse(List<Throwable> chain) {
    return chain.stream()
            .anyMatch(
                link -> link.getClass().getName().equals(SPRING + "web.client.RestClientException"))
        && CUT_SHORT.contains(chain.get(chain.size() - 1).getClass().getSimpleName());
  }

  static Optional<FailureKind> vagueKind(Throwable failure) {
    return find(VAGUE_TYPES, failure);
  }

  private static Optional<FailureKind> find(
      Map<FailureKind, List<String>> types, Throwable failure) {
    for (Class<?> type = failure.getClass(); type != null; type = type.getSuperclass()) {
      for (Map.Entry<FailureKind, List<String>> listed : types.entrySet()) {
        if (listed.getValue().contains(type.getName())) {
          return Optional.of(listed.getKey());
        }
      }
    }
    return Optional.empty();
  }

  private static boolean isBusy(Throwable response) {
    try {
      Object status = response.getClass().getMethod("getStatusCode").invoke(response);
      return BUSY_STATUSES.contains(((HttpStatusCode) status).value());
    } catch (ReflectiveOperationException e) {
      return false;
    }
  }
}
