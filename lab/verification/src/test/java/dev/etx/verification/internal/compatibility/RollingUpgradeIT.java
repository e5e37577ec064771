package dev.etx.verification.internal.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.client.EtxClient;
import dev.etx.client.EtxResponse;
import dev.etx.client.Outcome;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.LastRelease;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.verification.internal.chaos.audit.AuditResult;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import tools.jackson.databind.JsonNode;

/** Server a is of the release, and b and c are of this version until the last test rolls back. */
@Tag("full")
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class RollingUpgradeIT {
  /** With no decision, with one that only the peers' registers hold, and with one receipt. */
  private static final List<TransferStep> MID_COMMIT =
      List.of(TransferStep.PREPARED, TransferStep.DECIDED, TransferStep.EAST_COMMITTED);

  private static final Duration PACE = Duration.ofMillis(100);
  private static final int ANSWERS_PER_STAGE = 12;

  private final LastRelease release = LastRelease.get();

  /** A server that is slow because another is starting beside it must not pass for a dead one. */
  @AutoClose
  private final BankCluster cluster =
      BankCluster.builder()
          .databases(DatabaseKind.POSTGRESQL, DatabaseKind.MARIADB)
          .property("etx.failure-timeout", "20s")
          .proxied()
          .build();

  private final BankServer a = cluster.server("a");
  private final BankServer b = cluster.server("b");
  private final BankServer c = cluster.server("c");
  private final List<TransferRequest> interrupted = new ArrayList<>();
  @AutoClose private AuditingClient teller;
  private CompletableFuture<Void> load;
  private volatile boolean stopping;

  @BeforeAll
  void startBothVersions() {
    release.start(cluster, List.of(a));
    cluster.startAll();
    awaitFullStrength();
    teller = new AuditingClient(Clients.of(cluster.servers()), cluster.east(), cluster.west());
    for (String account : List.of("east-1", "east-2", "west-1", "west-2")) {
      teller.openAccount(account, 1_000_000);
    }
    HeldTransfer.openAccounts(teller, MID_COMMIT);
  }

  @Test
  void eachVersionReportsTheOthersStateAndEvents() {
    for (BankServer observer : List.of(a, b)) {
      BankServer other = observer == a ? b : a;
      AdminRoutes admin = admin(observer);
      String key = transferAt(other).reference();

      assertThat(admin.get("status").path("members"))
          .extracting(member -> member.path("state").asString())
          .containsExactly("ready", "ready", "ready");
      JsonNode snapshot = admin.get("snapshot");
      assertThat(snapshot.path("complete").asBoolean()).as("%s", snapshot).isTrue();
      Await.until(observer + " to show " + other + "'s events", () -> admin.feedShows(other, key));
    }
  }

  @Test
  void everyReleasedMeterIsStillExposed() {
    transferAt(a);
    transferAt(b);

    assertThat(meters(a)).contains("etx_attempts_total counter");
    assertThat(meters(b)).containsAll(meters(a));
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void eachVersionFinishesTheOthersAttemptsAndTheClusterRollsBack() {
    load = CompletableFuture.allOf(customer("east-1", "west-1"), customer("west-2", "east-2"));
    try {
      killMidCommit(a);
      startReleased(a);
      killMidCommit(b); // A majority now takes both versions.
      startReleased(b);
      killMidCommit(c); // Only the release is left to finish these.
    } finally {
      stopping = true;
    }
    load.join();

    EtxClient released = Clients.of(List.of(b));
    interrupted.forEach(transfer -> Clients.issue(teller, released, transfer));
    AuditResult audit = teller.audit();
    assertThat(audit.violations()).isEmpty();
    assertThat(audit.applied()).isEqualTo(audit.requests());
  }

  /** The others must finish its branches by themselves, before any client retries. */
  private void killMidCommit(BankServer victim) {
    awaitAnswers();
    List<HeldTransfer> held = HeldTransfer.hold(cluster, teller, victim, MID_COMMIT);
    List<String> branches = cluster.preparedBranches();
    victim.kill();
    held.forEach(each -> each.breakpoint().sever());

    Await.until(
        "the others to finish the branches of " + victim,
        () -> cluster.preparedBranches().stream().noneMatch(branches::contains));
    for (HeldTransfer each : held) {
      assertThat(each.committedIn(cluster))
          .as("databases that committed what %s had at %s", victim, each.step())
          .isEqualTo(each.step() == TransferStep.PREPARED ? 0 : 2);
      Clients.issue(teller, teller.client(), each.transfer());
      interrupted.add(each.transfer());
    }
    awaitAnswers();
  }

  private void startReleased(BankServer server) {
    release.start(cluster, List.of(server));
    awaitFullStrength();
  }

  private void awaitFullStrength() {
    cluster.servers().forEach(BankServer::awaitReady);
    cluster.servers().forEach(server -> admin(server).awaitHealthy());
  }

  /** Sends each transfer twice. The SDK takes the servers in turn, so another one replays it. */
  private CompletableFuture<Void> customer(String from, String to) {
    EtxClient client = Clients.of(cluster.servers());
    Runnable work =
        () -> {
          while (!stopping) {
            TransferRequest transfer = teller.plan(from, to, 1);
            Clients.issue(teller, client, transfer);
            Clients.issue(teller, client, transfer);
            Await.pause(PACE);
          }
        };
    return CompletableFuture.runAsync(work, task -> Workspace.daemon("customer", task).start());
  }

  private void awaitAnswers() {
    long enough = teller.deliveries() + ANSWERS_PER_STAGE;
    Await.until("more answers", () -> load.isDone() || teller.deliveries() >= enough);
    load.getNow(null);
  }

  private TransferRequest transferAt(BankServer server) {
    TransferRequest transfer = teller.plan("east-1", "west-1", 1);
    EtxResponse response = Clients.issue(teller, Clients.of(List.of(server)), transfer);
    assertThat(response.outcome()).isEqualTo(Outcome.COMMITTED);
    return transfer;
  }

  private AdminRoutes admin(BankServer server) {
    return new AdminRoutes(server, cluster.adminToken());
  }

  /** The name and type of each. */
  private static List<String> meters(BankServer server) {
    return server
        .get("/actuator/prometheus")
        .body()
        .lines()
        .filter(line -> line.startsWith("# TYPE etx_"))
        .map(line -> line.substring("# TYPE ".length()))
        .toList();
  }
}
