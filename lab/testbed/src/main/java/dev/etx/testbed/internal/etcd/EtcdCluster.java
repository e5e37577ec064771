package dev.etx.testbed.internal.etcd;

import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** An etcd cluster on the loopback address. Whatever looks at its keys needs a majority. */
public final class EtcdCluster implements AutoCloseable {
  /** A user that may read and write under one prefix. */
  public record Login(String user, String password) {
    @Override
    public String toString() {
      return user;
    }
  }

  private final List<EtcdNode> nodes;
  private final EtcdJsonClient gateway;
  private final @Nullable LoopbackCertificate certificate;
  private final @Nullable Workspace owned;

  EtcdCluster(
      List<EtcdNode> nodes,
      EtcdJsonClient gateway,
      @Nullable LoopbackCertificate certificate,
      @Nullable Workspace owned) {
    this.nodes = List.copyOf(nodes);
    this.gateway = gateway;
    this.certificate = certificate;
    this.owned = owned;
  }

  /** Three nodes without TLS, unless told otherwise. */
  public static EtcdBuilder builder() {
    return new EtcdBuilder();
  }

  public List<EtcdNode> nodes() {
    return nodes;
  }

  public List<URI> uris() {
    return nodes.stream().map(EtcdNode::endpoint).toList();
  }

  /** The value for {@code etx.etcd.endpoints}. */
  public String endpoints() {
    return uris().stream().map(URI::toString).collect(Collectors.joining(","));
  }

  /** What the nodes present, and the only one that they accept from a client. */
  public LoopbackCertificate certificate() {
    if (certificate == null) {
      throw new IllegalStateException("this etcd was built without tls()");
    }
    return certificate;
  }

  /** Waits until a node that is neither dead nor frozen leads a majority. */
  public EtcdNode leader() {
    return await("etcd to have a leader", node -> node.isLeader() && node.isReady());
  }

  /** Starts or wakes every node, and waits until all are ready. */
  public void startAll() {
    for (EtcdNode node : nodes) {
      if (node.isAlive()) {
        node.thaw();
      } else {
        node.start();
      }
    }
    nodes.forEach(EtcdNode::awaitReady);
  }

  /** SIGKILL for every node. Their files stay. */
  public void killAll() {
    nodes.forEach(EtcdNode::kill);
  }

  /** How many keys start with the prefix, which may be empty. */
  public long count(String prefix) {
    Map<String, Object> range = EtcdJsonClient.range(prefix);
    range.put("count_only", true);
    return call("kv/range", range).path("count").asLong(0);
  }

  /** The keys that start with the prefix, in order, read as UTF-8. */
  public List<String> keys(String prefix) {
    Map<String, Object> range = EtcdJsonClient.range(prefix);
    range.put("keys_only", true);
    JsonNode pairs = call("kv/range", range).path("kvs");
    return pairs.valueStream().map(pair -> EtcdJsonClient.text(pair.path("key"))).toList();
  }

  /** Rises by one with every transaction that changes a key. */
  public long revision() {
    return call("kv/range", EtcdJsonClient.range("testbed/")).at("/header/revision").asLong();
  }

  /** Forgets all history, so that no watch can resume from before now. */
  public void compact() {
    // etcd refuses to compact the same revision twice, so this makes a new one.
    Map<String, Object> scratch = EtcdJsonClient.range("testbed/compacted");
    call("kv/put", Map.of("key", scratch.get("key")));
    long revision = call("kv/deleterange", scratch).at("/header/revision").asLong();
    call("kv/compaction", Map.of("revision", revision, "physical", true));
  }

  /** The ids of the leases that have not expired. */
  public List<Long> leases() {
    JsonNode leases = leader().call("lease/leases", Map.of()).path("leases");
    return leases.valueStream().map(lease -> lease.path("ID").asLong()).toList();
  }

  /** Ends a lease and deletes its keys, as its expiry would. */
  public void revoke(long lease) {
    call("lease/revoke", Map.of("ID", Long.toString(lease)));
  }

  /** Turns authentication on, once, and returns the only user besides root. */
  public Login requireLogin(String prefix) {
    var login = new Login("etx", Workspace.secret());
    String rootPassword = Workspace.secret();
    addUser("root", rootPassword);
    addUser(login.user(), login.password());
    Map<String, Object> permission = EtcdJsonClient.range(prefix);
    permission.put("permType", "READWRITE");
    call("auth/role/grant", Map.of("name", login.user(), "perm", permission));
    call("auth/enable", Map.of());
    gateway.actAsRoot(rootPassword);
    nodes.forEach(EtcdNode::awaitReady);
    return login;
  }

  private void addUser(String name, String password) {
    call("auth/user/add", Map.of("name", name, "password", password));
    call("auth/role/add", Map.of("name", name));
    call("auth/user/grant", Map.of("user", name, "role", name));
  }

  /** Any call of etcd's JSON gateway, such as {@code kv/put}. A byte array is sent as base 64. */
  public JsonNode call(String route, Map<String, ?> body) {
    return await("etcd to have a majority", EtcdNode::isReady).call(route, body);
  }

  private EtcdNode await(String what, Predicate<EtcdNode> wanted) {
    if (nodes.stream().filter(EtcdNode::isAwake).count() <= nodes.size() / 2) {
      throw new TestbedException("most of etcd's nodes are dead or frozen");
    }
    var found = new ArrayList<EtcdNode>();
    Await.until(
        what,
        () ->
            found.addAll(
                nodes.stream().filter(EtcdNode::isAwake).filter(wanted).limit(1).toList()));
    return found.get(0);
  }

  @Override
  public void close() {
    if (owned == null) {
      killAll();
    } else {
      owned.close();
    }
  }
}
