package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.Workspace;
import java.util.List;
import java.util.Map;

/** The database servers that can be started. */
public enum DatabaseKind {
  /** H2 as Etx's dbserver runs it. */
  H2,
  POSTGRESQL,
  /** Needs the mariadb-server package. */
  MARIADB,
  /** Needs -Pfull, Connector/J, and the libaio1 and libnuma1 packages. */
  MYSQL,
  /** H2's own server with its defaults, which can lose commits. */
  STOCK_H2;

  /** Starts a server with these databases. Closing it deletes its files. */
  public DatabaseServer start(String... databases) {
    return start(Map.of(), databases);
  }

  /**
   * As {@link #start(String...)}, with settings such as {@code max_prepared_transactions=0}. They
   * are server variables for PostgreSQL and MariaDB, and system properties for H2.
   */
  public DatabaseServer start(Map<String, String> settings, String... databases) {
    return setup().with(settings).start(databases);
  }

  /** Starts a server that ends with the workspace. */
  public DatabaseServer start(Workspace workspace, List<String> databases) {
    return setup().start(workspace, databases);
  }

  /** The way to another version, a binary log, Galera or a standby. */
  public DatabaseSetup setup() {
    return new DatabaseSetup(this, false, false, Map.of());
  }
}
