package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.database.ReplicatedPair;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import dev.etx.testbed.internal.process.Workspace;
import java.net.URI;
import java.util.List;
import java.util.stream.Stream;

/** Bank servers over the databases east and west. Closing it ends all that it started. */
public final class BankCluster implements AutoCloseable {
  private final Workspace workspace;
  private final ClusterServers roster;
  private final TestDatabase east;
  private final TestDatabase west;
  private final ClusterNetwork links;
  private final String adminToken;

  BankCluster(Workspace workspace, ClusterServers roster, ClusterNetwork links, String adminToken) {
    this.workspace = workspace;
    this.roster = roster;
    this.east = roster.recipe().databases().get(0);
    this.west = roster.recipe().databases().get(1);
    this.links = links;
    this.adminToken = adminToken;
  }

  /** Three servers over two H2 servers, unless told otherwise. */
  public static ClusterBuilder builder() {
    return new ClusterBuilder();
  }

  /** Running or not. They are named a, b, c and so on. */
  public List<BankServer> servers() {
    return roster.servers();
  }

  /** Whether its servers are replicas with neither a list nor etcd. */
  public boolean hasReplicas() {
    return !roster.recipe().listed();
  }

  public boolean hasEtcd() {
    return roster.recipe().etcd() != null;
  }

  public EtcdCluster etcd() {
    EtcdCluster etcd = roster.recipe().etcd();
    if (etcd == null) {
      throw new IllegalStateException("this cluster was built without etcd()");
    }
    return etcd;
  }

  public BankServer server(String name) {
    return servers().stream()
        .filter(server -> server.name().equals(name))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("no server " + name + " in " + servers()));
  }

  public List<URI> uris() {
    return servers().stream().map(BankServer::uri).toList();
  }

  /** The home. */
  public TestDatabase east() {
    return east;
  }

  public TestDatabase west() {
    return west;
  }

  public List<TestDatabase> databases() {
    return List.of(east, west);
  }

  /** The proxies, of a cluster built with {@link ClusterBuilder#proxied}. */
  public ClusterNetwork links() {
    return links;
  }

  public String adminToken() {
    return adminToken;
  }

  /** Holds the logs. A detachable cluster is detached through it. */
  public Workspace workspace() {
    return workspace;
  }

  /** The names of the prepared branches in both databases. */
  public List<String> preparedBranches() {
    return Stream.of(east, west)
        .flatMap(database -> database.preparedBranches().stream())
        .distinct()
        .toList();
  }

  /** Starts every server that is not running, and waits until all are ready. */
  public void startAll() {
    servers().stream().filter(server -> !server.isAlive()).forEach(BankServer::start);
    servers().forEach(BankServer::awaitReady);
  }

  /** Heals the links, and wakes or starts whatever is frozen or dead. Waits for no server. */
  public void repair() {
    repair(servers());
  }

  /** As {@link #repair()}, but leaves all other servers as they are. */
  public void repair(List<BankServer> wanted) {
    links.heal();
    if (hasEtcd()) {
      etcd().startAll();
    }
    for (TestDatabase database : databases()) {
      if (!database.server().isAlive()) {
        database.server().restart();
      }
      if (database.endpoint() instanceof ReplicatedPair pair) {
        pair.repairStandby();
      }
    }
    for (BankServer server : wanted) {
      if (server.isAlive()) {
        server.thaw();
      } else {
        server.start();
      }
    }
  }

  /** SIGKILL for all servers at once. */
  public void killAll() {
    BankServer.killTogether(servers());
  }

  /** Does nothing to a cluster that has been detached. */
  @Override
  public void close() {
    if (workspace.isDetached()) {
      return;
    }
    try (workspace) {
      servers().forEach(BankServer::kill);
      links.close();
    }
  }
}
