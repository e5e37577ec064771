package dev.etx.bench.internal.arena;

import dev.etx.bench.internal.server.Rival;
import dev.etx.bench.internal.server.TimedStep;
import dev.etx.client.EtxClient;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import dev.etx.testbed.internal.process.Workspace;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Two database servers and three application servers, on which each rival has its own share. */
public final class BenchCluster implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final Workspace workspace = Workspace.temporary();
  private final String secret = Workspace.secret();
  private final List<DatabaseServer> databases = new ArrayList<>();
  private final Map<Rival, RivalDatabases> books = new EnumMap<>(Rival.class);
  private final Map<Rival, EtxClient> clients = new EnumMap<>(Rival.class);
  private final List<BenchServer> servers;
  private @Nullable EtcdCluster etcd;

  /** Starts nothing yet. */
  public BenchCluster(List<String> jvmOptions) {
    servers =
        Stream.of("a", "b", "c").map(name -> new BenchServer(name, workspace, jvmOptions)).toList();
  }

  public void start(DatabaseKind kind, Set<Rival> rivals) {
    if (rivals.contains(Rival.ETX_ETCD)) {
      etcd = EtcdCluster.builder().nodes(3).start();
    }
    DatabaseServer east = startDatabases(kind, "east_", rivals);
    DatabaseServer west = startDatabases(kind, "west_", rivals);
    for (Rival rival : rivals) {
      String id = rival.id();
      boolean mayRepeat = rival == Rival.UNRELIABLE;
      books.put(
          rival,
          new RivalDatabases(east.database("east_" + id), west.database("west_" + id), mayRepeat));
      clients.put(rival, newClient(rival));
    }
    servers.forEach(server -> launch(server, rivals, west.port()));
    servers.forEach(server -> rivals.forEach(server::awaitReady));
  }

  private DatabaseServer startDatabases(DatabaseKind kind, String prefix, Set<Rival> rivals) {
    String[] names = rivals.stream().map(rival -> prefix + rival.id()).toArray(String[]::new);
    // Room for all rivals' tables, no checkpoint to fall on one of them, and one core a query.
    Map<String, String> settings =
        Map.of(
            "shared_buffers",
            "512MB",
            "max_wal_size",
            "8GB",
            "checkpoint_timeout",
            "1h",
            "max_parallel_workers_per_gather",
            "0");
    DatabaseServer server = kind.start(kind == DatabaseKind.H2 ? Map.of() : settings, names);
    databases.add(server);
    return server;
  }

  /** Starts a server with these rivals, whose way to west is this port. Does not wait for it. */
  public void launch(BenchServer server, Set<Rival> rivals, int westPort) {
    Map<Rival, Properties> applications = new EnumMap<>(Rival.class);
    for (Rival rival : rivals) {
      applications.put(
          rival,
          new RivalProperties(rival, server)
              .registers(servers, etcd)
              .database("east", books(rival).east(), databases.get(0).port())
              .database("west", books(rival).west(), westPort)
              .properties());
    }
    RivalDatabases any = books.values().iterator().next();
    server.start(
        applications,
        Map.of(
            "BENCH_SECRET", secret,
            "BENCH_PASSWORD_EAST", any.east().password(),
            "BENCH_PASSWORD_WEST", any.west().password()));
  }

  /** A client that has not yet seen any server fail. */
  public EtxClient newClient(Rival rival) {
    var builder = EtxClient.builder(servers.stream().map(server -> server.uri(rival)).toList());
    if (rival == Rival.UNRELIABLE) {
      builder.backOff(PATIENCE); // A second send would be a second transfer.
    }
    return builder.timeout(PATIENCE).build();
  }

  public EtxClient client(Rival rival) {
    return Objects.requireNonNull(clients.get(rival));
  }

  public RivalDatabases books(Rival rival) {
    return Objects.requireNonNull(books.get(rival));
  }

  /** The server that is killed, frozen or left down. */
  public BenchServer victim() {
    return servers.get(2);
  }

  /** The time that a rival's requests have spent in each step so far, on all servers. */
  public Map<TimedStep, Long> nanos(Rival rival) {
    Map<TimedStep, Long> totals = new EnumMap<>(TimedStep.class);
    for (BenchServer server : servers) {
      JsonNode spent = JsonMapper.shared().readTree(server.get(rival, "/nanos"));
      for (TimedStep step : TimedStep.values()) {
        totals.merge(step, spent.required(step.name()).asLong(), Long::sum);
      }
    }
    return totals;
  }

  /** The time that the servers' compilers and this JVM's have worked so far. */
  public long compilerMillis() {
    Rival any = books.keySet().iterator().next();
    return ManagementFactory.getCompilationMXBean().getTotalCompilationTime()
        + servers.stream()
            .mapToLong(each -> Long.parseLong(each.get(any, "/compiler-millis")))
            .sum();
  }

  public Workspace workspace() {
    return workspace;
  }

  @Override
  public void close() {
    workspace.close();
    databases.forEach(DatabaseServer::close);
    if (etcd != null) {
      etcd.close();
    }
  }
}
