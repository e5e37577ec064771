package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.Links;
import dev.etx.testbed.internal.proxy.Proxy;
import dev.etx.verification.internal.chaos.audit.Transfer;
import dev.etx.verification.internal.chaos.audit.Violation.Property;
import java.util.List;
import java.util.Set;

/** Faults between servers. Clients reach every server throughout. */
final class NetworkFaults {
  private static final int UNAVAILABLE = 503;

  private NetworkFaults() {}

  /** The largest minority, with the owner in it, loses its peers but keeps its databases. */
  static void partition(Scene scene) {
    List<BankServer> servers = scene.servers();
    List<BankServer> minority = servers.subList(0, servers.size() - scene.majority());
    List<BankServer> majority = servers.subList(minority.size(), servers.size());
    List<Set<String>> before = incarnations(majority);
    Links links = scene.cluster().links();
    links.around(minority).forEach(scene.plan().silent() ? Proxy::blackHole : Proxy::cut);
    scene.breakpoint().release();

    scene.expect(Property.MINORITY, "the minority to be unready", () -> !scene.owner().isReady());
    Transfer refused = scene.stage().teller().plan(Stage.EAST_ACCOUNT, Stage.WEST_ACCOUNT, 1);
    int status = scene.owner().post("/transfers", refused.reference(), refused.json()).statusCode();
    scene.expectAnswer(refused);
    if (status != UNAVAILABLE) {
      throw new Broken(Property.MINORITY, "a server cut off from the majority answered " + status);
    }
    scene.expectAnswer();
    scene.linger();
    if (!incarnations(majority).equals(before)) {
      throw new Broken(Property.MINORITY, "one of the majority " + majority + " was fenced");
    }
    links.heal();
  }

  /** The owner's peers and databases hear nothing from it, and later all that it sent meanwhile. */
  static void isolate(Scene scene) {
    Links links = scene.cluster().links();
    scene.strikeAndTimeLocks(
        () -> {
          scene.cluster().databases().forEach(to -> links.between(scene.owner(), to).blackHole());
          links.around(List.of(scene.owner())).forEach(Proxy::blackHole);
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
