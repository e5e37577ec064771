package dev.etx.verification.internal.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.LastRelease;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.process.Await;
import dev.etx.verification.internal.chaos.audit.AuditResult;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Servers with no list are upgraded one at a time, so a of the release runs beside b. */
@Tag("full")
class ReplicaUpgradeIT {
  private static final List<TransferStep> MID_COMMIT = List.of(TransferStep.EAST_COMMITTED);

  @AutoClose
  private final BankCluster cluster =
      BankCluster.builder()
          .servers(2)
          .withoutList()
          .databases(DatabaseKind.POSTGRESQL, DatabaseKind.H2)
          .proxied()
          .build();

  @Test
  void eachVersionFinishesTheOthersAttempts() {
    BankServer released = cluster.server("a");
    LastRelease.get().start(cluster, List.of(released));
    cluster.startAll();
    cluster.servers().forEach(BankServer::awaitReady);
    try (var teller =
        new AuditingClient(Clients.of(cluster.servers()), cluster.east(), cluster.west())) {
      HeldTransfer.openAccounts(teller, MID_COMMIT);

      killMidCommit(teller, released);
      LastRelease.get().start(cluster, List.of(released));
      released.awaitReady();
      killMidCommit(teller, cluster.server("b"));

      AuditResult audit = teller.audit();
      assertThat(audit.violations()).isEmpty();
      assertThat(audit.applied()).isEqualTo(audit.requests());
    }
  }

  private void killMidCommit(AuditingClient teller, BankServer victim) {
    HeldTransfer held = HeldTransfer.hold(cluster, teller, victim, MID_COMMIT).get(0);
    victim.kill();
    held.breakpoint().sever();

    Await.until("the other to finish its branches", () -> cluster.preparedBranches().isEmpty());

    assertThat(held.committedIn(cluster)).isEqualTo(2);
    Clients.issue(teller, teller.client(), held.transfer());
  }
}
