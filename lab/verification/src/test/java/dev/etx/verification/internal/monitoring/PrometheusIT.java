package dev.etx.verification.internal.monitoring;

import static dev.etx.verification.internal.monitoring.Prometheus.ROOT;
import static dev.etx.verification.internal.monitoring.Prometheus.promtool;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.client.EtxClient;
import dev.etx.client.EtxRequest;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.Breakpoint;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * Prometheus watches one bad day, and the tests then question it. After some traffic, server b
 * dies, a dies in mid-commit, a person rolls back the branch that it left, and c loses a database.
 */
@Tag("full")
class PrometheusIT {
  private static final String METER = "\\b(etx_\\w+|up)\\b";
  private static final String TRANSFER =
      "{\"from\":\"east-1\",\"to\":\"west-1\",\"amount\":%d,\"reference\":\"%s\"}";

  private static DatabaseServer databases;
  private static BankCluster cluster;
  private static BankServer survivor;
  private static Prometheus prometheus;

  @BeforeAll
  static void watchABadDay() throws IOException {
    databases = DatabaseKind.POSTGRESQL.start("east", "west");
    cluster =
        BankCluster.builder()
            .proxied()
            .databases(databases.database("east"), databases.database("west"))
            .build();
    survivor = cluster.server("c");
    prometheus = new Prometheus(cluster);
    cluster.startAll();
    prometheus.await("sum(etx_ready) == 3 unless on () ALERTS");
    sendTraffic();
    loseTheMajorityInMidCommit();
    finishTheBranchByHand();
    cluster.links().between(survivor, cluster.west()).cut();
  }

  private static void sendTraffic() {
    EtxClient client = EtxClient.builder(cluster.uris()).timeout(Await.PATIENCE).build();
    for (String id : List.of("east-1", "west-1")) {
      client.issue(EtxRequest.post("/accounts").json("{\"id\":\"" + id + "\",\"balance\":100}"));
    }
    // In two rounds, since a phase has no rate until it has been scraped and has then grown.
    for (int round = 1; round <= 2; round++) {
      for (int amount : List.of(1, 1, 1000)) {
        String key = "private-" + round + "-" + amount;
        client.issue(EtxRequest.post("/transfers").key(key).json(TRANSFER.formatted(amount, key)));
      }
      prometheus.await("sum(etx_request_seconds_count{outcome='refused'}) >= " + round);
      prometheus.await("sum(etx_request_seconds_count{replayed='true'}) >= " + round);
    }
  }

  private static void loseTheMajorityInMidCommit() {
    cluster.server("b").kill();
    prometheus.await("sum(etx_suspicions_total{member='b'}) > 0");
    BankServer owner = cluster.server("a");
    Breakpoint breakpoint = Breakpoint.set(cluster, owner, TransferStep.EAST_COMMITTED, "torn");
    var reply =
        CompletableFuture.runAsync(
            () -> owner.post("/transfers", "private-torn", TRANSFER.formatted(1, "torn")),
            task -> Workspace.daemon("send", task).start());
    breakpoint.await();
    owner.kill();
    breakpoint.sever();
    Await.until("the connection to break", reply::isCompletedExceptionally);
    prometheus.await("etx_in_doubt_branches{database='west'} == 1");
    prometheus.await("etx_in_doubt_oldest_age_seconds{database='west'} > 1 < 600");
    prometheus.await("etx_in_doubt_oldest_age_seconds{database='east'} == 0");
  }

  private static void finishTheBranchByHand() {
    cluster.west().execute("ROLLBACK PREPARED '" + cluster.west().preparedBranches().get(0) + "'");
    // Unlike a replay, a cancel needs no majority.
    var answer = survivor.post("/etx/cancel", "private-torn", "");
    assertThat(answer.headers().firstValue("Etx-Outcome")).hasValue("damaged");
    prometheus.await("sum(etx_in_doubt_branches) == 0");
  }

  @AfterAll
  static void stop() {
    if (cluster != null) {
      cluster.close();
    }
    databases.close();
  }

  @Test
  void damageFiresAtOnceAndTheOutagesStartTheirAlertsClocks() {
    prometheus.await("ALERTS{alertname='EtxFinishedByHand',database='west',alertstate='firing'}");
    prometheus.await("ALERTS{alertname='EtxNoMajority'}");
    prometheus.await("ALERTS{alertname='EtxDatabaseDown',database='west'}");
    prometheus.await("count(ALERTS{alertname='EtxServerUnreachable'}) == 2");

    assertThat(prometheus.query("ALERTS{database='east'}")).isEmpty();
  }

  @Test
  void everyAlertReadsSeriesThatExistAndNamesItsSectionOfTheManual() throws IOException {
    List<String> manual = Files.readAllLines(ROOT.resolve("docs/operations.md"));
    assertThat(prometheus.rules()).hasSize(6);
    for (JsonNode rule : prometheus.rules()) {
      String name = rule.get("name").asString();
      assertThat(rule.get("health").asString()).as(name).isEqualTo("ok");
      assertSeriesExist(rule.get("query").asString());
      assertThat(rule.at("/annotations/runbook").asString())
          .isEqualToIgnoringCase("docs/operations.md#" + name);
      assertThat(manual).as("a section on " + name).anyMatch(line -> line.matches("#+ " + name));
    }
  }

  @Test
  void everyQueryOfTheDashboardReturnsNumbersAndTheLabelsOfItsLegend() {
    JsonNode dashboard =
        JsonMapper.shared().readTree(ROOT.resolve("deploy/grafana/dashboards/etx.json"));
    List<JsonNode> targets = dashboard.findParents("expr");
    assertThat(targets).isNotEmpty();
    for (JsonNode target : targets) {
      String expression =
          target
              .get("expr")
              .asString()
              .replace("$job", "etx")
              .replace("$instance", ".*")
              .replace("$__rate_interval", "1h");
      assertSeriesExist(expression);
      prometheus.await(expression);
      for (String label : find("\\{\\{(\\w+)}}", target.path("legendFormat").asString(""))) {
        assertThat(prometheus.query(expression))
            .as(expression)
            .allMatch(series -> series.get("metric").has(label), "has the label " + label);
      }
    }
    for (JsonNode variable : dashboard.at("/templating/list")) {
      if (variable.get("type").asString().equals("query")) {
        assertSeriesExist(variable.get("query").asString());
      }
    }
  }

  @Test
  void theMetersAreThoseOfTheManualAndHoldNoKey() throws IOException {
    String manual = Files.readString(ROOT.resolve("docs/metrics.md"));
    String table = manual.substring(0, manual.indexOf("## Alerts"));
    String exposed = exposition();

    assertThat(find("# TYPE (\\w+?)(?:_max)? ", exposed))
        .containsExactlyInAnyOrderElementsOf(find("(?m)^\\| `(etx_\\w+)`", table));
    assertThat(exposed).doesNotContain("private");
  }

  @Test
  void promtoolAcceptsTheConfigurationTheRulesAndTheMeters() throws Exception {
    promtool("", "check", "config", "prometheus.yml");
    promtool("", "test", "rules", "alerts.test.yml");
    promtool(exposition(), "check", "metrics");
  }

  private static String exposition() {
    return survivor
        .get("/actuator/prometheus")
        .body()
        .lines()
        .filter(line -> line.matches("(# \\w+ )?etx_.*"))
        .collect(joining("\n", "", "\n"));
  }

  private static void assertSeriesExist(String expression) {
    assertThat(find(METER, expression))
        .as(expression)
        .isNotEmpty()
        .allMatch(name -> !prometheus.query("last_over_time(" + name + "[1h])").isEmpty());
  }

  private static List<String> find(String pattern, String text) {
    return Pattern.compile(pattern)
        .matcher(text)
        .results()
        .map(m -> m.group(1))
        .distinct()
        .toList();
  }
}
