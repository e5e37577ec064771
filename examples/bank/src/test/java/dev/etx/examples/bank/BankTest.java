package dev.etx.examples.bank;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/** The bank on H2 and a second database, which is down when the bank starts. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class BankTest {
  private final HttpClient http = HttpClient.newHttpClient();
  private DatabaseServer eastServer;
  private DatabaseServer westServer;
  private ConfigurableApplicationContext bank;

  DatabaseKind westKind() {
    return DatabaseKind.POSTGRESQL;
  }

  @BeforeAll
  void startBeforeTheSecondDatabase() {
    eastServer = DatabaseKind.H2.start("east");
    westServer = westKind().start("west");
    westServer.kill();
    var application =
        new SpringApplicationBuilder(BankApplication.class)
            .properties("server.address=127.0.0.1", "server.port=0", "etx.lock-timeout=500ms");
    for (TestDatabase database :
        List.of(eastServer.database("east"), westServer.database("west"))) {
      String prefix = "etx.databases." + database.name();
      application.properties(
          Map.of(
              prefix + ".url",
              database.url(),
              prefix + ".username",
              database.user(),
              prefix + ".password",
              database.password()));
    }
    bank = application.run();
    assertThat(get("/actuator/health/readiness").statusCode()).isEqualTo(503);
    assertThat(post("/accounts", "early", "{\"id\":\"west-0\",\"balance\":1}").join().statusCode())
        .isEqualTo(503);

    westServer.restart();
    Await.until("readiness", () -> get("/actuator/health/readiness").statusCode() == 200);
    assertThat(post("/accounts", "early", "{\"id\":\"west-0\",\"balance\":1}").join().statusCode())
        .isEqualTo(201);
    open("east-full", Long.MAX_VALUE);
    open("west-rich", 1000);
  }

  @AfterAll
  void stop() {
    bank.close();
    eastServer.close();
    westServer.close();
  }

  @Test
  void transferSentTwiceMovesMoneyOnce() {
    open("east-1", 1000);
    open("west-1", 0);
    String order =
        "{\"from\":\"east-1\",\"to\":\"west-1\",\"amount\":5,\"reference\":\"it's \uD83C\uDFE0\"}";
    var first = post("/transfers", "rent", order).join();
    assertThat(first.statusCode()).isEqualTo(201);
    assertThat(post("/transfers", "rent", order).join().body()).isEqualTo(first.body());

    assertThat(get("/accounts/east-1").body()).isEqualTo("{\"id\":\"east-1\",\"balance\":995}");
    assertThat(get("/accounts/west-1").body()).isEqualTo("{\"id\":\"west-1\",\"balance\":5}");
    String id = first.body().replaceAll(".*\"id\":\"(.*?)\".*", "$1");
    String entries =
        "SELECT CONCAT(account_id, ' ', amount, ' ', reference) FROM entry WHERE transfer_id = '"
            + id
            + "'";
    assertThat(eastServer.database("east").query(entries))
        .containsExactly("east-1 -5 it's \uD83C\uDFE0");
    assertThat(westServer.database("west").query(entries))
        .containsExactly("west-1 5 it's \uD83C\uDFE0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          402 | less than      | "to":"west-0","amount":1001
          404 | east-none      | "to":"east-none","amount":1
          404 | no such        | "to":"north-1","amount":1
          422 | cannot hold    | "to":"east-full","amount":1
          400 | at least 1     | "to":"west-0","amount":0
          400 | at least 1     | "to":"west-0","amount":-5
          400 | read amount    | "to":"west-0","amount":1.5
          400 | read amount    | "to":"west-0","amount":9223372036854775808
          400 | read amount    | "to":"west-0"
          400 | Duplicate      | "to":"west-0","amount":1,"amount":2
          400 | In line 1      | "to":"west-0","amount":1,
          400 | from and to    | "amount":1
          400 | must be text   | "to":"west-0","amount":1,"reference":"\\u0000"
          """)
  void refusedTransferNamesItsCauseAndMovesNothing(int status, String cause, String members) {
    var reply =
        post("/transfers", UUID.randomUUID().toString(), "{\"from\":\"west-rich\"," + members + "}")
            .join();
    assertThat(reply.statusCode()).isEqualTo(status);
    assertThat(reply.body()).contains(cause);
    assertThat(reply.headers().firstValue("Etx-Outcome")).hasValue("refused");
    assertThat(get("/accounts/west-rich").body()).contains("\"balance\":1000");
  }

  @Test
  void accountIdsAreExactAndUsedOnce() {
    open("west-a", 1);
    open("west-A", 2);
    assertThat(open("west-a", 3)).isEqualTo(409);
    assertThat(open("north-1", 3)).isEqualTo(400);
    assertThat(open("west-b", -1)).isEqualTo(400);
    assertThat(get("/accounts/west-A").body()).contains("\"balance\":2");
    assertThat(get("/accounts/west-b").statusCode()).isEqualTo(404);
  }

  @Test
  void oppositeTransfersAllComplete() {
    open("east-2", 100);
    open("west-2", 100);
    List<String> orders =
        List.of(
            "{\"from\":\"east-2\",\"to\":\"west-2\",\"amount\":1}",
            "{\"from\":\"west-2\",\"to\":\"east-2\",\"amount\":10}");
    IntStream.range(0, 4).forEach(i -> post("/transfers", "opposite-" + i, orders.get(i % 2)));
    for (int i : new int[] {0, 1, 2, 3}) {
      Await.until(
          "transfer " + i,
          () -> post("/transfers", "opposite-" + i, orders.get(i % 2)).join().statusCode() == 201);
    }
    assertThat(get("/accounts/east-2").body()).contains("\"balance\":118");
    assertThat(get("/accounts/west-2").body()).contains("\"balance\":82");
  }

  @Test
  void metricsAreServedForPrometheus() {
    assertThat(get("/actuator/prometheus").body()).contains("\netx_");
  }

  private int open(String id, long balance) {
    return post("/accounts", null, "{\"id\":\"%s\",\"balance\":%d}".formatted(id, balance))
        .join()
        .statusCode();
  }

  private CompletableFuture<HttpResponse<String>> post(
      String path, @Nullable String key, String json) {
    var request =
        request(path)
            .header("Content-Type", "application/json")
            .POST(BodyPublishers.ofString(json));
    if (key != null) {
      request.header("Idempotency-Key", key);
    }
    return http.sendAsync(request.build(), BodyHandlers.ofString());
  }

  private HttpResponse<String> get(String path) {
    return http.sendAsync(request(path).build(), BodyHandlers.ofString()).join();
  }

  private HttpRequest.Builder request(String path) {
    String port = bank.getEnvironment().getProperty("local.server.port");
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path))
        .timeout(Await.PATIENCE);
  }
}
