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
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.verification.internal.chaos.audit.AuditResult;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** This version takes over the databases that the release left when all its servers were killed. */
@Tag("full")
class UpgradeIT {
  /** One attempt that must abort, and for each database one that it must still commit. */
  private static final List<TransferStep> IN_DOUBT =
      List.of(TransferStep.PREPARED, TransferStep.EAST_COMMITTED, TransferStep.WEST_COMMITTED);

  private final LastRelease release = LastRelease.get();
  @AutoClose private final Workspace workspace = Workspace.temporary();
  private BankCluster cluster;
  private AuditingClient teller;

  /** Each kind of database is the home once. Starts are slow, so two clusters are of one. */
  @ParameterizedTest
  @CsvSource({"H2, POSTGRESQL, 3", "POSTGRESQL, MARIADB, 1", "MARIADB, H2, 1"})
  void branchesInDoubtAreFinishedAndStoredAnswersReplay(
      DatabaseKind east, DatabaseKind west, int servers) {
    try (BankCluster started = startRelease(east, west, servers);
        var opened =
            new AuditingClient(Clients.of(started.servers()), started.east(), started.west())) {
      cluster = started;
      teller = opened;
      Map<TransferRequest, EtxResponse> stored = storeEachKindOfAnswer();
      List<HeldTransfer> held = killWithBranchesInDoubt();

      dbservers().forEach(DatabaseServer::restart);
      cluster.servers().forEach(server -> server.property("etx.create-tables", "false"));
      cluster.startAll();

      Await.until("the release's branches to end", () -> cluster.preparedBranches().isEmpty());
      held.forEach(this::assertFinishedRightly);
      for (BankServer server : cluster.servers()) {
        EtxClient client = Clients.of(List.of(server));
        stored.forEach((transfer, answer) -> assertReplays(client, transfer, answer));
      }

      cluster.killAll();
      dbservers().forEach(release::restart); // The audit then reads H2 through a rollback too.
      AuditResult audit = teller.audit();
      assertThat(audit.violations()).isEmpty();
      assertThat(List.of(audit.applied(), audit.declined())).containsExactly(6, 3);
    }
  }

  private BankCluster startRelease(DatabaseKind east, DatabaseKind west, int servers) {
    BankCluster built =
        BankCluster.builder()
            .servers(servers)
            .databases(
                release.start(workspace, east, "east").database("east"),
                release.start(workspace, west, "west").database("west"))
            .property("etx.failure-timeout", "20s")
            .proxied()
            .build();
    workspace.beforeClosing(built::close);
    release.start(built, built.servers());
    built.servers().forEach(BankServer::awaitReady);
    return built;
  }

  /** Returns each answer as the release replays it. */
  private Map<TransferRequest, EtxResponse> storeEachKindOfAnswer() {
    List.of("east-1", "east-2", "west-1").forEach(account -> teller.openAccount(account, 1000));
    TransferRequest cancelled = teller.plan("east-1", "west-1", 1);
    teller.client().cancel(cancelled.reference());
    var stored = new LinkedHashMap<TransferRequest, EtxResponse>();
    store(stored, cancelled, Outcome.CANCELLED);
    store(stored, teller.plan("east-1", "east-2", 2), Outcome.COMMITTED);
    store(stored, teller.plan("east-1", "west-1", 3), Outcome.COMMITTED);
    store(stored, teller.plan("west-1", "east-2", 4), Outcome.COMMITTED);
    store(stored, teller.plan("east-1", "east-2", 1_000_000), Outcome.REFUSED);
    store(stored, teller.plan("east-1", "west-closed", 5), Outcome.REFUSED);
    return stored;
  }

  private void store(
      Map<TransferRequest, EtxResponse> stored, TransferRequest transfer, Outcome expected) {
    assertThat(Clients.issue(teller, teller.client(), transfer).outcome()).isEqualTo(expected);
    stored.put(transfer, Clients.issue(teller, teller.client(), transfer));
  }

  private List<HeldTransfer> killWithBranchesInDoubt() {
    HeldTransfer.openAccounts(teller, IN_DOUBT);
    List<HeldTransfer> held = HeldTransfer.hold(cluster, teller, cluster.server("a"), IN_DOUBT);
    cluster.killAll();
    held.forEach(each -> each.breakpoint().sever());
    for (TestDatabase database : cluster.databases()) {
      assertThat(database.preparedBranches()).as("in doubt in " + database).hasSize(2);
    }
    return held;
  }

  private void assertFinishedRightly(HeldTransfer held) {
    boolean mustCommit = held.step() != TransferStep.PREPARED;
    assertThat(held.committedIn(cluster))
        .as("databases that committed what stood at " + held.step())
        .isEqualTo(mustCommit ? 2 : 0);
    EtxResponse retried = Clients.issue(teller, teller.client(), held.transfer());
    assertThat(retried.outcome()).isEqualTo(Outcome.COMMITTED);
    assertThat(retried.replayed()).isEqualTo(mustCommit);
  }

  private void assertReplays(EtxClient client, TransferRequest transfer, EtxResponse before) {
    EtxResponse after = Clients.issue(teller, client, transfer);
    var headers = new HashMap<>(before.headers().map());
    headers.keySet().removeIf("Date"::equalsIgnoreCase);

    assertThat(after.status()).isEqualTo(before.status());
    assertThat(after.bytes()).isEqualTo(before.bytes());
    assertThat(after.headers().map()).containsAllEntriesOf(headers);
    assertThat(client.outcome(transfer.reference()).orElseThrow().bytes())
        .isEqualTo(before.bytes());
  }

  private List<DatabaseServer> dbservers() {
    return cluster.databases().stream()
        .map(TestDatabase::server)
        .filter(server -> server.kind() == DatabaseKind.H2)
        .toList();
  }
}
