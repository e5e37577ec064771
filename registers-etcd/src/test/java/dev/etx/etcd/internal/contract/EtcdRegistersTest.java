package dev.etx.etcd.internal.contract;

import static dev.etx.etcd.internal.contract.Server.eventually;
import static dev.etx.etcd.internal.contract.Server.text;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.RegisterName.Issued;
import dev.etx.appserver.internal.register.RegisterName.Shared;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.appserver.internal.spi.ClusterMembership;
import dev.etx.appserver.internal.spi.RegisterBackend;
import dev.etx.etcd.internal.boot.EtcdBackend;
import dev.etx.etcd.internal.fleet.FleetSettings;
import dev.etx.etcd.internal.fleet.KeyLayout;
import dev.etx.etcd.internal.grpc.EtcdConnectionSettings;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import dev.etx.testbed.internal.etcd.EtcdNode;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The contract on three nodes of etcd, and what can go wrong with those. */
@Tag("full")
class EtcdRegistersTest extends RegisterContract {
  private static final String ROOT = "/etx/contract/v1/";

  private final EtcdCluster etcd = EtcdCluster.builder().start();

  @Override
  RegisterBackend backend(String name) {
    return backend(name, 10, etcd.uris());
  }

  private static RegisterBackend backend(String name, int leaseSeconds, List<URI> endpoints) {
    return new EtcdBackend(
        new FleetSettings(KeyLayout.of("/etx/", "contract"), name, leaseSeconds),
        new EtcdConnectionSettings(
            endpoints, null, () -> EtcdConnectionSettings.Tls.DEFAULT, 1_000));
  }

  @Override
  @AfterAll
  void stopThree() {
    try (etcd) {
      super.stopThree();
    }
  }

  @Test
  void serversThatNameOtherVotersMeetInOneOwnerRegister() {
    UUID request = UUID.randomUUID();
    Function<Server, Shared> own = s -> new Shared(request, 0, new Voters(List.of(s.id), 1));

    assertThat(race(own::apply)).hasSize(1);

    all().forEach(server -> server.run(m -> m.registers().forget(own.apply(server))));
    eventually("its key to go", () -> etcd.count(ROOT + "owner/" + request) == 0);
  }

  @Test
  void keysOfManyClosedRegistersGoAroundManyOpenOnes() {
    try (var server = new Server(backend("d"))) {
      List<Issued> names = Stream.generate(server::issue).limit(300).toList();
      names.stream()
          .map(name -> server.write(name, "commit"))
          .toList()
          .forEach(CompletableFuture::join);
      String folder = ROOT + "decision/" + server.id;

      names.stream()
          .filter(n -> n.number() % 3 > 0)
          .forEach(n -> server.run(m -> m.registers().close(n)));
      eventually("two in three to go", () -> etcd.count(folder) == 100);

      names.forEach(name -> server.run(m -> m.registers().close(name)));
      eventually("the rest to go", () -> etcd.count(folder) == 0);
    }
    b.until("a roster of three", m -> trustedPeers(m) == 2);
  }

  @Test
  void frozenLeaderIsLeftForAnotherNodeAndNobodyIsSuspected() {
    Issued name = a.issue();
    a.suspicions.clear();
    EtcdNode leader = etcd.leader();

    leader.freeze();
    try {
      assertThat(race(server -> name)).hasSize(1).doesNotContain(Optional.empty());
      a.tellUntilHeard(b, text("after the freeze"));
    } finally {
      leader.kill();
      etcd.startAll();
    }

    assertThat(a.suspicions).isEmpty();
    assertThat(all()).allMatch(server -> server.loss().isEmpty());
  }

  @Test
  void watchesCarryOnPastHistoryThatWasCompactedWhileTheyWereBroken() {
    EtcdNode only = etcd.nodes().stream().filter(n -> n != etcd.leader()).findFirst().orElseThrow();
    try (var server = new Server(backend("d", 60, List.of(only.endpoint())))) {
      a.tellUntilHeard(server, text("before"));
      only.kill();
      try (var newcomer = new Server(backend("e"))) {
        a.until("the newcomer", m -> m.detector().trusts(newcomer.id));
        etcd.compact();
        etcd.startAll();

        server.until("the newcomer", m -> m.detector().trusts(newcomer.id));
        a.tellUntilHeard(server, text("after"));
        assertThat(server.loss()).isEmpty();
      }
    }
    all().forEach(server -> server.until("a roster of three", m -> trustedPeers(m) == 2));
  }

  @Test
  void incarnationWhoseLeaseEndsIsLostAndSuspected() {
    List<Long> before = etcd.leases();
    Server doomed = new Server(backend("d", 60, etcd.uris()));
    try (doomed) {
      Server.awaitEachOther(List.of(a, doomed));

      etcd.leases().stream().filter(lease -> !before.contains(lease)).forEach(etcd::revoke);

      eventually("its end", () -> doomed.loss().contains("lease"));
      all().forEach(server -> server.until("suspicion", m -> m.detector().suspects(doomed.id)));
      assertThat(a.suspicions).contains(doomed.id);
      assertThat(a.departures).doesNotContain(doomed.id);
    }
    a.run(m -> m.registers().closeAll(doomed.id));
    b.until("word of its retirement", m -> m.registers().isRetired(doomed.id));
    assertThat(etcd.keys(ROOT)).noneMatch(key -> key.contains(doomed.id.toString()));
  }

  /** Released servers warn of any other key, and would never remove it. */
  @Test
  void serverThatStopsEndsItsLeaseAndAddsNoKey() {
    List<Long> before = etcd.leases();
    Server stopped = new Server(backend("d", 600, etcd.uris()));
    try (stopped) {
      Server.awaitEachOther(List.of(a, stopped));
    }

    assertThat(etcd.leases()).isSubsetOf(before);
    assertThat(etcd.keys(ROOT))
        .filteredOn(key -> key.contains(stopped.id.toString()))
        .containsExactlyInAnyOrder(ROOT + "closed/" + stopped.id, ROOT + "issuer/" + stopped.id);
    a.until("its absence", m -> m.detector().suspects(stopped.id));
    assertThat(a.<String>ask(m -> m.detector().members().get(stopped.id))).isEqualTo("d");
  }

  private static long trustedPeers(ClusterMembership member) {
    FailureDetector detector = member.detector();
    return detector.members().keySet().stream()
        .filter(peer -> !peer.equals(detector.self()) && detector.trusts(peer))
        .count();
  }
}
