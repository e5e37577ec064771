package dev.etx.client;

import static dev.etx.client.ScriptedServers.DROP;
import static dev.etx.client.ScriptedServers.committed;
import static dev.etx.client.ScriptedServers.plain;
import static dev.etx.client.ScriptedServers.stored;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.etx.client.ScriptedServers.Seen;
import java.net.http.HttpClient;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.core.type.TypeReference;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.json.JsonMapper;

/** What goes on the wire, and what comes back, when nothing fails. */
@Timeout(90)
class EtxClientTest {
  record Transfer(String fromAccount, long amount) {}

  private static final EtxRequest PAY = EtxRequest.post("/pay");

  @RegisterExtension final ScriptedServers servers = new ScriptedServers();

  @Test
  void typedBodiesGoBothWaysThroughTheCallersMapper() {
    var mapper = JsonMapper.builder().propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
    String json = "{\"from_account\":\"é\",\"amount\":5}";
    String url = servers.start(1, committed("[" + json + "]"))[0];
    var client = EtxClient.builder(url + "/bank/").jsonMapper(mapper.build()).build();

    var response = client.issue(EtxRequest.of("PUT", "/pay?a=%20").json(new Transfer("é", 5)));

    assertThat(response.json(new TypeReference<List<Transfer>>() {}))
        .containsExactly(new Transfer("é", 5));
    Seen seen = servers.seen().get(0);
    assertThat(seen.line()).isEqualTo("PUT /bank/pay?a=%20");
    assertThat(seen.body()).isEqualTo(json);
    assertThat(seen.header("Content-Type")).isEqualTo("application/json");
  }

  @ParameterizedTest
  @CsvSource({
    "refused,409,REFUSED",
    "failed,500,FAILED",
    "cancelled,410,CANCELLED",
    "committed,303,COMMITTED"
  })
  void aStoredAnswerIsAResultWhateverItsStatus(String header, int status, Outcome outcome) {
    EtxResponse response = EtxClient.of(servers.start(1, stored(header, status, "no"))).issue(PAY);

    assertThat(response.outcome()).isEqualTo(outcome);
    assertThat(response.status()).isEqualTo(status);
    assertThat(response.replayed()).isFalse();
    assertThat(servers.seen()).hasSize(1);
  }

  @Test
  void aChosenKeyIsQuotedAndNeverCalledAFirstSend() {
    var replay = plain(200, "", "Etx-Outcome", "committed", "Idempotent-Replayed", "true");

    EtxResponse response = EtxClient.of(servers.start(1, replay)).issue(PAY.key(" a\"b\\"));

    assertThat(response.key()).isEqualTo(" a\"b\\");
    assertThat(response.replayed()).isTrue();
    assertThat(servers.seen().get(0).header("Idempotency-Key")).isEqualTo("\" a\\\"b\\\\\"");
    assertThat(servers.seen().get(0).header("Etx-First-Send")).isNull();
  }

  @Test
  void outcomeAndCancelResolveAKey() {
    var client =
        EtxClient.of(
            servers.start(
                1, plain(404, ""), stored("cancelled", 410, ""), stored("refused", 404, "")));

    assertThat(client.outcome("k")).isEmpty();
    assertThat(client.cancel("k").outcome()).isEqualTo(Outcome.CANCELLED);
    assertThat(client.outcome("j")).map(EtxResponse::outcome).contains(Outcome.REFUSED);
    assertThat(servers.seen())
        .extracting(seen -> seen.line() + " " + seen.header("Idempotency-Key"))
        .containsExactly(
            "GET /etx/outcome \"k\"", "POST /etx/cancel \"k\"", "GET /etx/outcome \"j\"");
  }

  @Test
  void allSendsOfACallCarryOneToken() {
    var tokens = new AtomicInteger();
    var client =
        EtxClient.builder(servers.start(1, DROP, committed("")))
            .httpClient(HttpClient.newHttpClient())
            .header("Authorization", () -> "Bearer " + tokens.incrementAndGet())
            .build();

    client.issue(PAY);
    client.cancel("k");
    client.issue(PAY.header("authorization", "Bearer own"));

    assertThat(servers.seen())
        .extracting(seen -> seen.header("Authorization"))
        .containsExactly("Bearer 1", "Bearer 1", "Bearer 2", "Bearer own");
    assertThat(servers.seen().get(0).header("Upgrade"))
        .as("a mark of the given client")
        .isEqualTo("h2c");
  }

  @Test
  void textFollowsTheResponsesCharset() {
    var latin =
        plain(
            200, "é", "Etx-Outcome", "committed", "Content-Type", "text/plain; charset=ISO-8859-1");

    EtxResponse response = EtxClient.of(servers.start(1, latin)).issue(PAY);

    assertThat(response.text())
        .isEqualTo(new String(response.bytes(), StandardCharsets.ISO_8859_1))
        .hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "host:8080",
        "ftp://host",
        "http://host?x",
        "http://u:secret@host",
        "http://a b",
        "http://host:99999"
      })
  void aBadServerIsRefusedWithoutRepeatingIt(String url) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> EtxClient.of(url))
        .withMessageContaining("server's URL")
        .withMessageNotContaining("secret");
  }

  @Test
  void whatHttpCannotCarryIsRefusedBeforeAnySend() {
    List<Runnable> mistakes =
        List.of(
            () -> PAY.key(""),
            () -> PAY.key("k".repeat(256)),
            () -> PAY.key("ключ"),
            () -> PAY.header("Authorization", "secret\r\nHost: x"),
            () -> PAY.header("Authorization: secret", "x"),
            () -> PAY.header("idempotency-key", "k"),
            () -> PAY.header("Etx-First-Send", "true"),
            () -> PAY.timeout(Duration.ZERO),
            () -> EtxRequest.post("pay"),
            () -> EtxRequest.post("/pay?token=secret word"),
            () -> EtxRequest.of("PO ST", "/"),
            () -> EtxClient.of(),
            () -> EtxClient.builder("http://localhost").maxConcurrentCalls(0),
            () ->
                EtxClient.builder("http://localhost")
                    .httpClient(
                        HttpClient.newBuilder()
                            .followRedirects(HttpClient.Redirect.NORMAL)
                            .build()));
    for (Runnable mistake : mistakes) {
      assertThatIllegalArgumentException()
          .isThrownBy(mistake::run)
          .withMessageNotContaining("secret");
    }
  }
}
