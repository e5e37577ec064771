package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.proxy.Proxy;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A cluster's network: a proxy from each server to each peer and to each database. */
public final class Links {
  private record Peers(String from, String to) {}

  private record Access(String from, TestDatabase to) {}

  private final boolean proxied;
  private final Map<Peers, Proxy> peers = new LinkedHashMap<>();
  private final Map<Access, Proxy> databases = new LinkedHashMap<>();

  Links(boolean proxied) {
    this.proxied = proxied;
  }

  int route(String from, String peer, int port) {
    return proxied ? add(peers, new Peers(from, peer), port) : port;
  }

  int route(String from, TestDatabase database) {
    int port = database.server().port();
    return proxied ? add(databases, new Access(from, database), port) : port;
  }

  /** Carries the connections that {@code from} opens to its peer. */
  public Proxy between(BankServer from, BankServer to) {
    return find(peers, new Peers(from.name(), to.name()));
  }

  public Proxy between(BankServer from, TestDatabase to) {
    return find(databases, new Access(from.name(), to));
  }

  /** The proxies, both ways, between these servers and the others: cut them for a partition. */
  public List<Proxy> around(Collection<BankServer> side) {
    requireProxies();
    List<String> names = side.stream().map(BankServer::name).toList();
    return peers.entrySet().stream()
        .filter(link -> names.contains(link.getKey().from()) != names.contains(link.getKey().to()))
        .map(Map.Entry::getValue)
        .toList();
  }

  /** Ends every cut and black hole. */
  public void heal() {
    all().forEach(Proxy::heal);
  }

  void close() {
    all().forEach(Proxy::close);
  }

  private Stream<Proxy> all() {
    return Stream.concat(peers.values().stream(), databases.values().stream());
  }

  private static <K> int add(Map<K, Proxy> proxies, K link, int target) {
    return proxies.computeIfAbsent(link, absent -> Proxy.to(target)).port();
  }

  private <K> Proxy find(Map<K, Proxy> proxies, K link) {
    requireProxies();
    Proxy proxy = proxies.get(link);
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
