package dev.etx.appserver.internal.production;

import static dev.etx.testbed.internal.database.DatabaseKind.H2;
import static dev.etx.testbed.internal.database.DatabaseKind.MARIADB;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static dev.etx.testbed.internal.database.ReplicationMode.SYNCHRONOUS;

import dev.etx.appserver.internal.boot.fixture.Servers;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.ReplicatedPair;
import dev.etx.testbed.internal.database.TestDatabase;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Databases on servers with ordinary settings, which start on first use and end with the JVM. */
final class SharedDatabases {
  private static final AtomicInteger COUNT = new AtomicInteger();
  private static final Map<DatabaseKind, DatabaseServer> SERVERS = new ConcurrentHashMap<>();

  private SharedDatabases() {}

  /** A database that other clusters may be using too. */
  static TestDatabase of(DatabaseKind kind) {
    return switch (kind) {
      case POSTGRESQL -> Servers.EAST;
      case H2 -> Servers.WEST;
      default -> server(kind).database("shared");
    };
  }

  /** A new database. On H2 this restarts the server of the earlier ones. */
  static TestDatabase empty(DatabaseKind kind) {
    return kind == POSTGRESQL ? Servers.fresh(newName()) : server(kind).createDatabase(newName());
  }

  /** A primary and its synchronous standby, for the caller to close. MariaDB replicates rows. */
  static ReplicatedPair newPair(DatabaseKind kind, String... databases) {
    return kind.setup()
        .with(kind == MARIADB ? Map.of("binlog-format", "ROW") : Map.of())
        .startWithStandby(SYNCHRONOUS, databases);
  }

  /** A name for a database or a role that no other test uses. */
  static String newName() {
    return "production" + COUNT.incrementAndGet();
  }

  private static DatabaseServer server(DatabaseKind kind) {
    return SERVERS.computeIfAbsent(kind, any -> kind == H2 ? kind.start() : kind.start("shared"));
  }
}
