package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Workspace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;

/** Describes a {@link BankCluster} and starts it. */
public final class ClusterBuilder {
  private static final List<String> NAMES = List.of("a", "b", "c", "d", "e", "f", "g");

  private final Map<String, String> properties = new LinkedHashMap<>();
  private final Map<String, Map<String, String>> serverProperties = new HashMap<>();
  private final List<String> jvmOptions = new ArrayList<>();
  private List<String> names = NAMES.subList(0, 3);
  private Function<Workspace, List<TestDatabase>> databases =
      workspace -> startBoth(workspace, DatabaseKind.H2, DatabaseKind.H2);
  private Consumer<String> progress = line -> {};
  private boolean proxied;
  private boolean detachable;

  ClusterBuilder() {}

  public ClusterBuilder servers(int count) {
    if (count < 1 || count > NAMES.size()) {
      throw new IllegalArgumentException(
          "a cluster has 1 to " + NAMES.size() + " servers, not " + count);
    }
    names = NAMES.subList(0, count);
    return this;
  }

  /** A database server of its own for each of east and west. */
  public ClusterBuilder databases(DatabaseKind east, DatabaseKind west) {
    databases = workspace -> startBoth(workspace, east, west);
    return this;
  }

  /** Databases that already run, on one server or two, and that outlive the cluster. */
  public ClusterBuilder databases(TestDatabase east, TestDatabase west) {
    databases = workspace -> List.of(east, west);
    return this;
  }

  /** Puts a proxy on each server's way to each peer and each database. */
  public ClusterBuilder proxied() {
    proxied = true;
    return this;
  }

  /** Lets the cluster outlive this JVM after {@link Workspace#detach}. */
  public ClusterBuilder detachable() {
    detachable = true;
    return this;
  }

  /** A Spring property for every server. It goes on the command line, so it must be no secret. */
  public ClusterBuilder property(String key, String value) {
    properties.put(key, value);
    return this;
  }

  /** A Spring property for one server. */
  public ClusterBuilder property(String server, String key, String value) {
    serverProperties.computeIfAbsent(server, name -> new LinkedHashMap<>()).put(key, value);
    return this;
  }

  /** Options for each server's JVM. They come last, so they override the testbed's own. */
  public ClusterBuilder jvmOptions(String... options) {
    jvmOptions.addAll(List.of(options));
    return this;
  }

  /** Is told, in a few words, what is being waited for. */
  public ClusterBuilder progress(Consumer<String> listener) {
    progress = listener;
    return this;
  }

  /** Returns when every server is ready. On failure nothing is left running. */
  public BankCluster start() {
    BankCluster cluster = build();
    try {
      progress.accept("starting application servers " + String.join(", ", names));
      cluster.startAll();
      return cluster;
    } catch (RuntimeException e) {
      cluster.close();
      throw e;
    }
  }

  /** Starts the databases, and leaves the servers to the caller. */
  public BankCluster build() {
    if (proxied && detachable) {
      throw new IllegalStateException("proxies live in this JVM, so they cannot be detached");
    }
    BankProgram program = BankProgram.locate();
    Workspace workspace = detachable ? Workspace.detachable() : Workspace.temporary();
    try {
      progress.accept("starting databases east, west");
      return assemble(workspace, program, databases.apply(workspace));
    } catch (RuntimeException e) {
      workspace.close();
      throw e;
    }
  }

  private BankCluster assemble(Workspace workspace, BankProgram program, List<TestDatabase> both) {
    var links = new Links(proxied);
    var peerPorts = new LinkedHashMap<String, Integer>();
    names.forEach(name -> peerPorts.put(name, workspace.reservePort()));
    String adminToken = Workspace.secret();
    Map<String, String> secrets =
        Map.of(
            "ETX_SECRET", Workspace.secret(),
            "ETX_ADMINTOKEN", adminToken,
            "ETX_DATABASES_EAST_PASSWORD", both.get(0).password(),
            "ETX_DATABASES_WEST_PASSWORD", both.get(1).password());
    var servers = new ArrayList<BankServer>();
    for (String name : names) {
      var settings = new LinkedHashMap<String, String>();
      settings.put("etx.member", name);
      settings.put("etx.members", members(name, peerPorts, links));
      settings.put("etx.home", "east");
      addDatabase(settings, "east", both.get(0), links.route(name, both.get(0)));
      addDatabase(settings, "west", both.get(1), links.route(name, both.get(1)));
      settings.putAll(properties);
      settings.putAll(serverProperties.getOrDefault(name, Map.of()));
      servers.add(new BankServer(name, workspace, program.command(jvmOptions), settings, secrets));
    }
    return new BankCluster(workspace, servers, both, links, adminToken);
  }

  private static String members(String self, Map<String, Integer> peerPorts, Links links) {
    var members = new StringJoiner(",");
    peerPorts.forEach(
        (peer, port) -> {
          int routed = peer.equals(self) ? port : links.route(self, peer, port);
          members.add(peer + "=" + Workspace.HOST + ":" + routed);
        });
    return members.toString();
  }

  private static void addDatabase(
      Map<String, String> settings, String role, TestDatabase database, int port) {
    settings.put("etx.databases." + role + ".url", database.urlThrough(port));
    settings.put("etx.databases." + role + ".username", database.user());
  }

  private static List<TestDatabase> startBoth(
      Workspace workspace, DatabaseKind east, DatabaseKind west) {
    var second =
        CompletableFuture.supplyAsync(
            () -> west.start(workspace, List.of("west")),
            task -> Workspace.daemon("start-west", task).start());
    DatabaseServer first = east.start(workspace, List.of("east"));
    try {
      return List.of(first.database("east"), second.join().database("west"));
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
