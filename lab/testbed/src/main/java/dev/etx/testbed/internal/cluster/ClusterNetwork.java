package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.testbed.internal.proxy.TcpProxy;
import java.net.URI;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A cluster's network: a proxy from each server to each peer, database and etcd node. */
public final class ClusterNetwork {
  private record Peers(String from, String to) {}

  private record Access(String from, TestDatabase to) {}

  private record Store(String from, URI node) {}

  private final boolean proxied;
  private final Map<Peers, TcpProxy> peers = new ConcurrentHashMap<>();
  private final Map<Access, TcpProxy> databases = new ConcurrentHashMap<>();
  private final Map<Store, TcpProxy> etcd = new ConcurrentHashMap<>();

  ClusterNetwork(boolean proxied) {
    this.proxied = proxied;
  }

  int route(String from, String peer, int port) {
    return proxied ? add(peers, new Peers(from, peer), port) : port;
  }

  int route(String from, TestDatabase database) {
    int port = database.endpoint().port();
    return proxied ? add(databases, new Access(from, database), port) : port;
  }

  String route(String from, EtcdCluster cluster) {
    return cluster.uris().stream()
        .map(node -> proxied ? through(from, node) : node.toString())
        .collect(Collectors.joining(","));
  }

  private String through(String from, URI node) {
    int port = add(etcd, new Store(from, node), node.getPort());
    return node.getScheme() + "://" + Workspace.HOST + ":" + port;
  }

  /** Carries the connections that {@code from} opens to its peer. */
  public TcpProxy between(BankServer from, BankServer to) {
    return find(peers, new Peers(from.name(), to.name()));
  }

  public TcpProxy between(BankServer from, TestDatabase to) {
    return find(databases, new Access(from.name(), to));
  }

  /** The proxies from a server to every node of etcd. */
  public List<TcpProxy> toEtcd(BankServer from) {
    requireProxies();
    return etcd.entrySet().stream()
        .filter(link -> link.getKey().from().equals(from.name()))
        .map(Map.Entry::getValue)
        .toList();
  }

  /**
   * The proxies, both ways, between these servers and the others or etcd: cut them for a partition.
   */
  public List<TcpProxy> around(Collection<BankServer> side) {
    requireProxies();
    List<String> names = side.stream().map(BankServer::name).toList();
    Stream<TcpProxy> toPeers =
        peers.entrySet().stream()
            .filter(
                link -> names.contains(link.getKey().from()) != names.contains(link.getKey().to()))
            .map(Map.Entry::getValue);
    return Stream.concat(toPeers, side.stream().flatMap(server -> toEtcd(server).stream()))
        .toList();
  }

  /** Ends every cut and black hole. */
  public void heal() {
    all().forEach(TcpProxy::heal);
  }

  void close() {
    all().forEach(TcpProxy::close);
  }

  private Stream<TcpProxy> all() {
    return Stream.of(peers, databases, etcd).flatMap(proxies -> proxies.values().stream());
  }

  private static <K> int add(Map<K, TcpProxy> proxies, K link, int target) {
    return proxies.computeIfAbsent(link, absent -> TcpProxy.to(target)).port();
  }

  private <K> TcpProxy find(Map<K, TcpProxy> proxies, K link) {
    requireProxies();
    TcpProxy proxy = proxies.get(link);
    if (proxy == null) {
      throw new IllegalArgumentException("there is no link " + link);
    }
    return proxy;
  }

  private void requireProxies() {
    if (!proxied) {
      throw new IllegalStateException("this cluster was built without proxied()");
    }
  }
}
