package dev.etx.verification.internal.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.client.EtxClient;
import dev.etx.client.EtxResponse;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.Breakpoint;
import dev.etx.testbed.internal.cluster.PreparedBranchCatcher;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.verification.internal.chaos.audit.AuditResult;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A clean run of chaos means something only if its breakpoints and its audit work. */
@Tag("full")
class InstrumentsIT {
  private static final Map<TransferStep, String> EAST_AND_WEST =
      Map.of(
          TransferStep.COMPUTING, "open open",
          TransferStep.PREPARING, "prepared open",
          TransferStep.PREPARED, "prepared prepared",
          TransferStep.DECIDED, "prepared prepared",
          TransferStep.EAST_COMMITTED, "committed prepared",
          TransferStep.WEST_COMMITTED, "prepared committed",
          TransferStep.COMMITTED, "committed committed");

  @Test
  void breakpointsAndAuditWorkOnH2AndPostgres() {
    check(DatabaseKind.H2, DatabaseKind.POSTGRESQL);
  }

  @Test
  void breakpointsAndAuditWorkOnMariaDbAndH2() {
    check(DatabaseKind.MARIADB, DatabaseKind.H2);
  }

  private static void check(DatabaseKind east, DatabaseKind west) {
    try (var cluster = BankCluster.builder().servers(1).databases(east, west).proxied().start();
        var teller = new AuditingClient(client(cluster), cluster.east(), cluster.west())) {
      teller.openAccount("east-1", 100);
      teller.openAccount("west-1", 100);
      for (TransferStep step : TransferStep.values()) {
        stopsAt(step, cluster, teller);
      }
      assertThat(teller.audit()).isEqualTo(new AuditResult(7, 7, 0, 0, 0, 0, 0, List.of()));
      catchesPlantedFaults(cluster, teller);
    }
  }

  private static void stopsAt(TransferStep step, BankCluster cluster, AuditingClient teller) {
    BankServer owner = cluster.server("a");
    TransferRequest transfer = teller.plan("east-1", "west-1", 1);
    Breakpoint breakpoint = Breakpoint.set(cluster, owner, step, transfer.reference());
    CompletableFuture<EtxResponse> answer = teller.client().issueAsync(transfer.request());
    breakpoint.await();

    assertThat(state(cluster.east(), transfer) + " " + state(cluster.west(), transfer))
        .as("at %s", step)
        .isEqualTo(EAST_AND_WEST.get(step));
    assertThat(cluster.preparedBranches())
        .allMatch(
            branch ->
                owner.incarnations().contains(PreparedBranchCatcher.ownerOf(branch).orElseThrow()));

    breakpoint.release();
    teller.delivered(transfer, answer.join());
  }

  private static String state(TestDatabase database, TransferRequest transfer) {
    if (!database.preparedBranches().isEmpty()) {
      return "prepared";
    }
    return database.query("SELECT 1 FROM entry" + where(transfer)).isEmpty() ? "open" : "committed";
  }

  private static void catchesPlantedFaults(BankCluster cluster, AuditingClient teller) {
    TransferRequest twice = issued(teller);
    teller.client().issue(twice.request().key("another key"));
    TransferRequest lost = issued(teller);
    cluster.databases().forEach(database -> database.execute("DELETE FROM entry" + where(lost)));
    TransferRequest half = issued(teller);
    cluster.west().execute("DELETE FROM entry" + where(half));

    TransferRequest early = issued(teller);
    cluster.west().execute("UPDATE entry SET reference = 'hidden'" + where(early));
    teller.issue(early, early.reference());
    cluster
        .west()
        .execute(
            "UPDATE entry SET reference = '" + early.reference() + "' WHERE reference = 'hidden'");

    AuditResult audit = teller.audit();
    assertThat(List.of(audit.duplicated(), audit.lost(), audit.partial())).containsOnly(1);
    assertThat(audit.violations())
        .extracting(Object::toString)
        .anyMatch(line -> line.startsWith("A.2: " + twice.reference()))
        .anyMatch(line -> line.startsWith("A.1: " + lost.reference()))
        .anyMatch(line -> line.startsWith("A.3: " + half.reference()))
        .contains("A.1: " + early.reference() + " was answered before it showed in [west]");
  }

  private static TransferRequest issued(AuditingClient teller) {
    TransferRequest transfer = teller.plan("east-1", "west-1", 1);
    teller.issue(transfer, transfer.reference());
    return transfer;
  }

  private static String where(TransferRequest transfer) {
    return " WHERE reference = '" + transfer.reference() + "'";
  }

  private static EtxClient client(BankCluster cluster) {
    return EtxClient.builder(cluster.uris()).timeout(Await.PATIENCE).build();
  }
}
