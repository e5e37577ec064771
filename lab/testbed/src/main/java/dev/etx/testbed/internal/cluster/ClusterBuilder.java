package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.database.DatabaseEndpoint;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import dev.etx.testbed.internal.process.Workspace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Describes a {@link BankCluster} and starts it. */
public final class ClusterBuilder {
  /** Starts a server with these databases, which ends with the workspace. */
  public interface DatabaseStarter {
    DatabaseEndpoint start(Workspace workspace, List<String> databases);
  }

  private static final int MOST_SERVERS = 7;

  private final Map<String, String> properties = new LinkedHashMap<>();
  private final Map<String, Map<String, String>> serverProperties = new HashMap<>();
  private final List<String> jvmOptions = new ArrayList<>();
  private int size = 3;
  private @Nullable Function<Workspace, EtcdCluster> etcd;
  private boolean listed = true;
  private Function<Workspace, List<TestDatabase>> databases =
      workspace -> startBoth(workspace, DatabaseKind.H2::start, DatabaseKind.H2::start);
  private Consumer<String> progress = line -> {};
  private boolean quickStarts = Boolean.getBoolean("etx.quick-starts");
  private boolean proxied;
  private boolean detachable;

  ClusterBuilder() {}

  public ClusterBuilder servers(int count) {
    if (count < 1 || count > MOST_SERVERS) {
      throw new IllegalArgumentException(
          "a cluster has 1 to " + MOST_SERVERS + " servers, not " + count);
    }
    size = count;
    return this;
  }

  /** A database server of its own for each of east and west. */
  public ClusterBuilder databases(DatabaseKind east, DatabaseKind west) {
    return databases(east::start, west::start);
  }

  /** The same for any set-up, such as {@code DatabaseKind.MARIADB.setup().binaryLog()::start}. */
  public ClusterBuilder databases(DatabaseStarter east, DatabaseStarter west) {
    databases = workspace -> startBoth(workspace, east, west);
    return this;
  }

  /** Databases that already run, on one server or two, and that outlive the cluster. */
  public ClusterBuilder databases(TestDatabase east, TestDatabase west) {
    databases = workspace -> List.of(east, west);
    return this;
  }

  /** Keeps the registers in an etcd of its own. The servers get no member name or list. */
  public ClusterBuilder etcd(int nodes) {
    etcd = EtcdCluster.builder().nodes(nodes)::start;
    return this;
  }

  /** As {@link #etcd(int)}, with an etcd that already runs and that outlives the cluster. */
  public ClusterBuilder etcd(EtcdCluster running) {
    etcd = workspace -> running;
    return this;
  }

  /** Makes the servers replicas that meet in the home. */
  public ClusterBuilder withoutList() {
    listed = false;
    return this;
  }

  /** Puts a proxy on each server's way to each peer, database and etcd node. */
  public ClusterBuilder proxied() {
    proxied = true;
    return this;
  }

  /** For runs with many restarts: see {@link ClassArchive}. On by default under -Pfull. */
  public ClusterBuilder quickStarts() {
    quickStarts = true;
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
      String names =
          cluster.servers().stream().map(BankServer::name).collect(Collectors.joining(", "));
      progress.accept("starting application servers " + names);
      cluster.startAll();
      return cluster;
    } catch (RuntimeException e) {
      cluster.close();
      throw e;
    }
  }

  /** Starts the databases and etcd, and leaves the servers to the caller. */
  public BankCluster build() {
    if (proxied && detachable) {
      throw new IllegalStateException("proxies live in this JVM, so they cannot be detached");
    }
    BankProgram program = BankProgram.locate();
    Workspace workspace = detachable ? Workspace.detachable() : Workspace.temporary();
    try {
      EtcdCluster store = null;
      if (etcd != null) {
        progress.accept("starting etcd");
        store = etcd.apply(workspace);
      }
      progress.accept("starting databases east, west");
      return assemble(workspace, program, databases.apply(workspace), store);
    } catch (RuntimeException e) {
      workspace.close();
      throw e;
    }
  }

  private BankCluster assemble(
      Workspace workspace,
      BankProgram program,
      List<TestDatabase> both,
      @Nullable EtcdCluster store) {
    String adminToken = Workspace.secret();
    var secrets = new HashMap<String, String>();
    if (store == null && listed) {
      secrets.put("ETX_SECRET", Workspace.secret());
    }
    secrets.put("ETX_ADMINTOKEN", adminToken);
    secrets.put("ETX_DATABASES_EAST_PASSWORD", both.get(0).password());
    secrets.put("ETX_DATABASES_WEST_PASSWORD", both.get(1).password());
    if (quickStarts) {
      progress.accept("unpacking the bank; the first time, archiving its classes too");
    }
    List<String> command = program.command(jvmOptions, quickStarts, workspace);
    var links = new ClusterNetwork(proxied);
    var recipe =
        new ClusterServers.Recipe(command, both, store, listed, secrets, this::propertiesOf);
    return new BankCluster(
        workspace, new ClusterServers(workspace, links, recipe, size), links, adminToken);
  }

  private Map<String, String> propertiesOf(String server) {
    var merged = new LinkedHashMap<>(properties);
    merged.putAll(serverProperties.getOrDefault(server, Map.of()));
    return merged;
  }

  private static List<TestDatabase> startBoth(
      Workspace workspace, DatabaseStarter east, DatabaseStarter west) {
    var second =
        CompletableFuture.supplyAsync(
            () -> west.start(workspace, List.of("west")),
            task -> Workspace.daemon("start-west", task).start());
    DatabaseEndpoint first = east.start(workspace, List.of("east"));
    try {
      return List.of(first.database("east"), second.join().database("west"));
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
