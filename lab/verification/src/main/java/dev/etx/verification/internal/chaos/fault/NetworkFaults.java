package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.ClusterNetwork;
import dev.etx.testbed.internal.proxy.TcpProxy;
import dev.etx.verification.internal.chaos.audit.AuditViolation.Property;
import java.util.List;
import java.util.Set;

/** Faults between servers, or between a server and etcd. Clients reach every server throughout. */
final class NetworkFaults {
  private NetworkFaults() {}

  /**
   * The largest minority, with the owner in it, loses its peers but keeps its databases. On etcd,
   * the owner alone loses etcd.
   */
  static void partition(FaultScript scene) {
    List<BankServer> servers = scene.servers();
    List<BankServer> minority =
        servers.subList(0, scene.cluster().hasEtcd() ? 1 : servers.size() - scene.majority());
    List<BankServer> majority = servers.subList(minority.size(), servers.size());
    List<Set<String>> before = incarnations(majority);
    ClusterNetwork links = scene.cluster().links();
    links.around(minority).forEach(scene.plan().silent() ? TcpProxy::blackHole : TcpProxy::cut);
    scene.breakpoint().release();

    scene.expectAnswer(scene.expectUnavailable());
    scene.expectAnswer();
    scene.linger();
    if (!incarnations(majority).equals(before)) {
      throw new BrokenPromiseException(
          Property.MINORITY, "one of the majority " + majority + " was fenced");
    }
    links.heal();
  }

  /**
   * The owner's peers, etcd and databases hear nothing from it, and later all that it sent
   * meanwhile.
   */
  static void isolate(FaultScript scene) {
    ClusterNetwork links = scene.cluster().links();
    scene.strikeAndTimeLocks(
        () -> {
          scene.cluster().databases().forEach(to -> links.between(scene.owner(), to).blackHole());
          links.around(List.of(scene.owner())).forEach(TcpProxy::blackHole);
          scene.breakpoint().release();
        });
    scene.expectAnswer();
    scene.linger();
    links.heal();
  }

  private static List<Set<String>> incarnations(List<BankServer> servers) {
    return servers.stream().map(BankServer::incarnations).toList();
  }
}
