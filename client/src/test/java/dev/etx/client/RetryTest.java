package dev.etx.client;

import static dev.etx.client.ScriptedServers.DROP;
import static dev.etx.client.ScriptedServers.ENDLESS;
import static dev.etx.client.ScriptedServers.HANG;
import static dev.etx.client.ScriptedServers.committed;
import static dev.etx.client.ScriptedServers.plain;
import static dev.etx.client.ScriptedServers.stored;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import com.sun.net.httpserver.HttpHandler;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the client does when real connections and servers misbehave. */
@Timeout(90)
class RetryTest {
  private static final EtxRequest PAY = EtxRequest.post("/pay").json("{}");
  private static final Duration NEVER = Duration.ofHours(1);

  @RegisterExtension final ScriptedServers servers = new ScriptedServers();

  @Test
  void aDroppedResponseIsResentAtOnceWithTheSameKeyAndIsNoLongerAFirstSend() {
    var client =
        EtxClient.builder(servers.startInRoles(DROP, committed("1"))).backOff(NEVER).build();

    EtxResponse response = client.issue(PAY);

    assertThat(response.text()).isEqualTo("1");
    assertThat(servers.portsReached()).hasSize(2);
    assertThat(servers.seen())
        .extracting(seen -> seen.header("Idempotency-Key"))
        .containsOnly('"' + response.key() + '"');
    assertThat(servers.seen())
        .extracting(seen -> seen.header("Etx-First-Send"))
        .startsWith("true", null)
        .containsOnlyOnce("true");
  }

  @Test
  void aDeadServerCostsNoBackOff() throws Exception {
    String live = servers.start(1, committed("1"))[0];
    var client = EtxClient.builder(servers.dead(), servers.dead(), live).backOff(NEVER).build();

    for (int i = 0; i < 3; i++) {
      assertThat(client.issue(PAY).committed()).isTrue();
    }
  }

  @Test
  void aFrozenServerIsOvertaken() {
    var client =
        EtxClient.builder(servers.start(3, HANG, committed("1")))
            .backOff(Duration.ofMillis(20))
            .build();

    assertThat(client.issue(PAY).committed()).isTrue();
  }

  @Test
  void aBodyCutShortIsNotAnAnswer() {
    HttpHandler cut =
        exchange -> {
          exchange.getResponseHeaders().add("Etx-Outcome", "committed");
          exchange.sendResponseHeaders(200, 100);
          exchange.getResponseBody().write('1');
          exchange.getResponseBody().flush();
          throw new IllegalStateException("makes the server hang up");
        };

    assertThat(EtxClient.of(servers.start(1, cut, committed("123"))).issue(PAY).text())
        .isEqualTo("123");
  }

  @ParameterizedTest
  @ValueSource(ints = {408, 409, 425, 429, 500, 502, 503, 504})
  void aPassingErrorIsRetried(int status) {
    var client =
        EtxClient.of(servers.start(1, plain(status, "", "Retry-After", "soon"), committed("1")));

    assertThat(client.issue(PAY).committed()).isTrue();
    assertThat(servers.seen()).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void retryAfterIsHonouredInSecondsOrAsADate(boolean asDate) {
    var inAnHour = Instant.now().plus(NEVER).atZone(ZoneOffset.UTC);
    String value = asDate ? DateTimeFormatter.RFC_1123_DATE_TIME.format(inAnHour) : "3600";
    var client =
        EtxClient.of(servers.start(1, plain(503, "", "Retry-After", value), committed("1")));

    assertThatThrownBy(() -> client.issue(PAY.timeout(Duration.ofMillis(400))))
        .isInstanceOf(OutcomeUnknownException.class);
    assertThat(servers.seen()).hasSizeLessThan(2);
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 401, 403, 404, 413, 422})
  void aRejectionIsNotRetried(int status) {
    var client = EtxClient.builder(servers.start(3, plain(status, "why"))).backOff(NEVER).build();

    var rejected = catchThrowableOfType(RequestRejectedException.class, () -> client.issue(PAY));

    assertThat(rejected.status()).isEqualTo(status);
    assertThat(rejected.text()).isEqualTo("why");
    assertThat(servers.seen()).hasSize(1);
  }

  @Test
  void aRejectionAfterADroppedResponseIsAnUnknownOutcome() {
    var client = EtxClient.of(servers.start(1, DROP, plain(401, "")));

    assertThatThrownBy(() -> client.issue(PAY))
        .isInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("answered 401, but another send may have got through");
  }

  @ParameterizedTest
  @ValueSource(ints = {401, 403})
  void aDenialOfAChosenKeyIsAnUnknownOutcome(int status) {
    var client = EtxClient.of(servers.start(1, plain(status, "why")));

    var unknown =
        catchThrowableOfType(OutcomeUnknownException.class, () -> client.issue(PAY.key("k")));

    assertThat(unknown).hasMessageContaining("answered " + status);
    assertThat(unknown.getCause())
        .isInstanceOfSatisfying(
            RequestRejectedException.class, cause -> assertThat(cause.status()).isEqualTo(status))
        .hasMessageNotContaining("no effect");
    assertThat(servers.seen()).hasSize(1);
    assertThatThrownBy(client.issueAsync(PAY.key("k"))::join)
        .hasCauseInstanceOf(OutcomeUnknownException.class);
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 404, 413, 422})
  void onlyAKeyMadeForTheCallIsSaidToHaveHadNoEffect(int status) {
    var client = EtxClient.of(servers.start(1, plain(status, "")));

    assertThatThrownBy(() -> client.issue(PAY)).hasMessageContaining("no effect");
    assertThatThrownBy(() -> client.issue(PAY.key("k")))
        .isInstanceOf(RequestRejectedException.class)
        .hasMessageContaining("earlier call")
        .hasMessageNotContaining("no effect");
  }

  @ParameterizedTest
  @ValueSource(ints = {401, 403, 405})
  void aRejectedLookUpOrCancelLeavesTheOutcomeUnknown(int status) {
    var client = EtxClient.of(servers.start(1, plain(status, "")));

    assertThatThrownBy(() -> client.outcome("k")).isInstanceOf(OutcomeUnknownException.class);
    assertThatThrownBy(() -> client.cancel("k")).isInstanceOf(OutcomeUnknownException.class);
  }

  @Test
  void aWithheldAnswerIsAnUnknownOutcomeOnEveryRoute() {
    var client = EtxClient.of(servers.start(1, stored("withheld", 403, "")));

    for (Runnable call :
        List.<Runnable>of(
            () -> client.issue(PAY), () -> client.outcome("k"), () -> client.cancel("k"))) {
      assertThatThrownBy(call::run)
          .isInstanceOf(OutcomeUnknownException.class)
          .hasMessageContaining("the key has a result");
    }
    assertThat(servers.seen()).hasSize(3);
  }

  @ParameterizedTest
  @ValueSource(ints = {200, 302})
  void aRouteWithoutTheGuaranteeIsNeverAskedTwice(int status) {
    var client = EtxClient.builder(servers.start(3, plain(status, ""))).backOff(NEVER).build();

    assertThatThrownBy(() -> client.issue(PAY))
        .isInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("not @ExactlyOnce");
    assertThat(servers.seen()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"damaged", "from-a-later-version"})
  void aDamagedOrUnheardOfOutcomeIsUnknownAndNotRetried(String header) {
    var client = EtxClient.of(servers.start(1, stored(header, 500, "")));

    assertThatThrownBy(() -> client.issue(PAY)).isInstanceOf(OutcomeUnknownException.class);
    assertThat(servers.seen()).hasSize(1);
  }

  @Test
  void anEndlessBodyIsCutOff() {
    var client = EtxClient.builder(servers.start(1, ENDLESS)).maxResponseBytes(100_000).build();

    assertThatThrownBy(() -> client.issue(PAY))
        .isInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("(committed) with a body over maxResponseBytes");
  }

  @Test
  void theDeadlineGivesTheKey() throws Exception {
    var client = EtxClient.builder(servers.dead()).timeout(Duration.ofMillis(100)).build();

    var unknown =
        catchThrowableOfType(OutcomeUnknownException.class, () -> client.issue(PAY.key("k")));

    assertThat(unknown.key()).isEqualTo("k");
    assertThatThrownBy(client.issueAsync(PAY)::join)
        .hasCauseInstanceOf(OutcomeUnknownException.class);
  }

  @Test
  void anInterruptIsAnUnknownOutcomeAndStaysSet() {
    Thread caller = Thread.currentThread();
    var client = EtxClient.of(servers.start(1, exchange -> caller.interrupt()));

    assertThatThrownBy(() -> client.issue(PAY))
        .isInstanceOf(OutcomeUnknownException.class)
        .hasMessageContaining("interrupted");
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void aCallOverTheLimitIsNotSentUntilAnotherEnds() throws Exception {
    var client =
        EtxClient.builder(servers.start(1, HANG, committed("1")))
            .backOff(NEVER)
            .timeout(NEVER)
            .maxConcurrentCalls(1)
            .build();
    CompletableFuture<EtxResponse> hung = client.issueAsync(PAY);
    servers.awaitArrivals(1);

    assertThatThrownBy(() -> client.issue(PAY.timeout(Duration.ofMillis(50))))
        .hasMessageContaining("nothing was sent");
    hung.cancel(false);

    assertThat(client.issue(PAY).committed()).isTrue();
    assertThat(servers.seen()).hasSize(2);
  }

  @Test
  void concurrentCallsEachGetTheirOwnAnswer() {
    var arrivals = new AtomicInteger();
    HttpHandler flaky =
        exchange -> {
          String key = exchange.getRequestHeaders().getFirst("Idempotency-Key");
          (arrivals.incrementAndGet() % 7 == 0 ? DROP : committed(key)).handle(exchange);
        };
    var client = EtxClient.builder(servers.start(3, flaky)).maxConcurrentCalls(16).build();

    List<CompletableFuture<EtxResponse>> calls = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      calls.add(client.issueAsync(PAY));
    }

    List<EtxResponse> responses = calls.stream().map(CompletableFuture::join).toList();
    assertThat(responses).allMatch(each -> each.json(String.class).equals(each.key()));
    assertThat(responses).extracting(EtxResponse::key).doesNotHaveDuplicates();
  }
}
