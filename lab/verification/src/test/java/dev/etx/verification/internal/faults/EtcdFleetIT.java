package dev.etx.verification.internal.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.ClusterBuilder;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.process.Await;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The bank with its registers in etcd. */
@Tag("full")
class EtcdFleetIT extends ClusterSuite {
  @Override
  ClusterBuilder describe(ClusterBuilder builder) {
    return builder
        .databases(DatabaseKind.H2, DatabaseKind.POSTGRESQL)
        .etcd(1)
        .property("etx.etcd.lease", "3s");
  }

  @Test
  void singleSurvivorCommitsWhatAFrozenOwnerHadDecided() {
    Stopped stopped = stopAt(TransferStep.DECIDED);
    Set<String> lives = owner.incarnations();
    BankServer survivor = others.get(1);

    owner.freeze();
    others.get(0).freeze();

    assertThat(complete(stopped.transfer(), List.of(survivor)).replayed()).isTrue();
    stopped.breakpoint().release();
    owner.thaw();
    stopped.reply().join();
    Await.until("a new incarnation", () -> !owner.incarnations().equals(lives));
  }

  @Test
  void whileEtcdIsDownRequestsGet503AndNothingIsLost() {
    Stopped stopped = stopAt(TransferStep.PREPARED);
    List<Set<String>> lives = cluster.servers().stream().map(BankServer::incarnations).toList();
    cluster.etcd().killAll();
    stopped.breakpoint().release();
    Await.until("readiness to drop", () -> !owner.isReady());

    TransferRequest late = plan(EAST, WEST);
    HttpResponse<String> refused = send(late, owner).join();
    assertThat(refused.statusCode()).isEqualTo(503);
    assertThat(refused.headers().firstValue("Retry-After")).isPresent();
    assertThat(stopped.reply().join().statusCode()).isEqualTo(503);
    assertThat(cluster.preparedBranches()).hasSize(2);

    cluster.etcd().startAll();
    assertThat(complete(stopped.transfer(), others).replayed()).isTrue();
    complete(late, others);
    assertThat(cluster.servers().stream().map(BankServer::incarnations)).isEqualTo(lives);
  }

  @Test
  void newFleetSettlesWhatTheDeadOneLeftAndRemovesItsKeys() {
    Stopped stopped = stopAt(TransferStep.WEST_COMMITTED);
    cluster.servers().forEach(BankServer::kill);
    stopped.breakpoint().sever();
    List<String> dead =
        cluster.servers().stream().flatMap(server -> server.incarnations().stream()).toList();
    assertThat(cluster.etcd().keys("/etx/")).anyMatch(key -> key.contains("/decision/"));

    cluster.servers().forEach(BankServer::start);

    assertThat(complete(stopped.transfer(), others).replayed()).isTrue();
    Await.until(
        "the keys of the dead to go",
        () ->
            cluster.etcd().keys("/etx/").stream()
                .noneMatch(
                    key -> key.contains("/owner/") || dead.stream().anyMatch(key::contains)));
  }
}
