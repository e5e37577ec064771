package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.Workspace;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Describes a database server and starts it. Each step returns a changed copy.
 *
 * <pre>{@code
 * DatabaseKind.MARIADB.setup().binaryLog().start("east", "west");
 * DatabaseKind.POSTGRESQL.setup().startWithStandby(Replication.SYNCHRONOUS, "east");
 * }</pre>
 */
public final class DatabaseSetup {
  private final DatabaseKind kind;
  private final boolean newer;
  private final boolean galera;
  private final Map<String, String> settings;

  DatabaseSetup(DatabaseKind kind, boolean newer, boolean galera, Map<String, String> settings) {
    this.kind = kind;
    this.newer = newer;
    this.galera = galera;
    this.settings = Map.copyOf(settings);
  }

  /** Adds server variables for PostgreSQL and MariaDB, or system properties for H2. */
  public DatabaseSetup with(Map<String, String> more) {
    var merged = new HashMap<>(settings);
    merged.putAll(more);
    return new DatabaseSetup(kind, newer, galera, merged);
  }

  /** PostgreSQL 18.1 or MariaDB 11.4.5, which only a build with -Pfull fetches. */
  public DatabaseSetup newerVersion() {
    require("a newer version", DatabaseKind.POSTGRESQL, DatabaseKind.MARIADB);
    return new DatabaseSetup(kind, true, galera, settings);
  }

  /** MariaDB with {@code --log-bin --sync-binlog=1}. */
  public DatabaseSetup binaryLog() {
    require("a binary log", DatabaseKind.MARIADB);
    return with(Map.of("log-bin", "binlog", "sync-binlog", "1"));
  }

  /** MariaDB as the only node of a Galera cluster. Needs the galera-4 package. */
  public DatabaseSetup galera() {
    require("Galera", DatabaseKind.MARIADB);
    return new DatabaseSetup(kind, newer, true, settings);
  }

  /** Starts a server with these databases. Closing it deletes its files. */
  public DatabaseServer start(String... databases) {
    return inOwnWorkspace(workspace -> start(workspace, true, List.of(databases)));
  }

  /** Starts a server that ends with the workspace. */
  public DatabaseServer start(Workspace workspace, List<String> databases) {
    return start(workspace, false, databases);
  }

  /** Starts a primary and its standby. Closing the pair deletes their files. */
  public ReplicatedPair startWithStandby(ReplicationMode replication, String... databases) {
    return inOwnWorkspace(workspace -> pair(workspace, true, replication, List.of(databases)));
  }

  /** Starts a primary and its standby, which end with the workspace. */
  public ReplicatedPair startWithStandby(
      Workspace workspace, ReplicationMode replication, List<String> databases) {
    return pair(workspace, false, replication, databases);
  }

  private ReplicatedPair pair(
      Workspace workspace, boolean owned, ReplicationMode replication, List<String> databases) {
    require("a standby", DatabaseKind.POSTGRESQL, DatabaseKind.MARIADB);
    StandbyControl replicator =
        kind == DatabaseKind.POSTGRESQL ? new PostgresReplicator() : new MariaDbReplicator();
    DatabaseSetup each =
        new DatabaseSetup(kind, newer, galera, replicator.settings()).with(settings);
    DatabaseServer primary = each.start(workspace, databases);
    var pair = new ReplicatedPair(each, replicator, replication, primary, owned);
    pair.addStandby();
    return pair;
  }

  private DatabaseServer start(Workspace workspace, boolean owned, List<String> databases) {
    DatabaseServer server = create(workspace, owned, Workspace.secret(), databases);
    server.install();
    return server;
  }

  /** A server that has neither files nor a process yet. */
  DatabaseServer create(
      Workspace workspace, boolean owned, String password, List<String> databases) {
    DatabaseSite site = DatabaseSite.create(kind, workspace, password, settings, databases);
    if (galera) {
      MariaDbEngine.galeraSettings(workspace).forEach(site.settings()::putIfAbsent);
    }
    DatabaseEngine engine =
        switch (kind) {
          case H2 -> new H2Engine(site, false);
          case STOCK_H2 -> new H2Engine(site, true);
          case POSTGRESQL -> new PostgresEngine(site, newer);
          case MARIADB -> new MariaDbEngine(site, newer);
          case MYSQL -> new MySqlEngine(site);
        };
    return new DatabaseServer(kind, site, engine, owned, databases);
  }

  private void require(String feature, DatabaseKind... kinds) {
    if (!List.of(kinds).contains(kind)) {
      throw new IllegalArgumentException(feature + " is for " + List.of(kinds) + ", not " + kind);
    }
  }

  private static <T> T inOwnWorkspace(Function<Workspace, T> start) {
    Workspace workspace = Workspace.temporary();
    try {
      return start.apply(workspace);
    } catch (RuntimeException e) {
      workspace.close();
      throw e;
    }
  }
}
