package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import java.sql.SQLException;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds a server to the layout that its cluster has stored in a database. With another home it
 * would not find old keys, and with a database left out it would settle without all the receipts.
 * With other registers it would take the rest of the cluster for dead, and fence it.
 */
final class StoredLayout {
  private static final Logger LOG = LoggerFactory.getLogger(StoredLayout.class);

  private final SqlDialect dialect;
  private final DatabaseSettings settings;
  private final ClusterLayout layout;
  private final String clusters;
  private final String databases;

  StoredLayout(SqlDialect dialect, DatabaseSettings settings, ClusterLayout layout) {
    this.dialect = dialect;
    this.settings = settings;
    this.layout = layout;
    this.clusters = dialect.table("etx_cluster");
    this.databases = dialect.table("etx_database");
  }

  boolean exists() throws SQLException {
    return !stored("home", clusters).isEmpty();
  }

  List<String> databases() throws SQLException {
    return stored("database_name", databases);
  }

  /** Another server may have added a database since this one started. */
  void checkDatabases() throws SQLException {
    databases().forEach(this::checkConfigured);
  }

  void ensure() throws SQLException {
    if (!exists()) {
      List<String> others =
          dialect
              .sql()
              .list(
                  "SELECT cluster FROM " + clusters + " WHERE " + ClusterNotes.NOT_A_NOTE,
                  row -> row.getString(1));
      if (layout.established()) {
        throw new DatabaseSetupException(
            settings,
            "has never been used by cluster " + layout.cluster(),
            "Correct the URL, or set etx.cluster to one of " + others + ".");
      }
      if (!others.isEmpty() && !others.contains(layout.cluster())) {
        LOG.warn(
            "Database {} has the keys of clusters {}, and none of {}. If this application was renamed, set etx.cluster to its old name, or retries will run again.",
            settings.name(),
            others,
            layout.cluster());
      }
      String columns = " (cluster, database_name, home, homes, registers) VALUES (?, ?, ?, ?, ?)";
      insertUnlessRaced(
          clusters + columns,
          layout.cluster(),
          settings.name(),
          layout.home(),
          homes(),
          layout.registers());
    }
    checkName(stored("database_name", clusters).get(0));
    checkHome(stored("home", clusters).get(0));
    if (!layout.established()) {
      checkHomes(stored("homes", clusters).get(0));
      checkRegisters(stored("registers", clusters).get(0));
    }
    checkDatabases();
  }

  /** Not part of {@link #ensure}, so that a running server does not undo a retirement. */
  void addDatabases() throws SQLException {
    List<String> inUse = databases();
    for (String name : layout.databases()) {
      if (!inUse.contains(name) && !layout.established()) {
        String columns = " (cluster, database_name) VALUES (?, ?)";
        insertUnlessRaced(databases + columns, layout.cluster(), name);
      }
    }
  }

  private void checkName(String stored) {
    if (stored.equals(settings.name())) {
      return;
    }
    throw new DatabaseSetupException(
        settings,
        "is the one that cluster " + layout.cluster() + " knows as " + stored,
        layout.databases().contains(stored)
            ? "Give " + stored + " and " + settings.name() + " each its own database, as before."
            : "Configure it as etx.databases." + stored + "." + startAfresh());
  }

  private void checkHome(String stored) {
    if (!stored.equals(layout.home())) {
      throw new DatabaseSetupException(
          settings,
          "says that the home of cluster %s is %s, but etx.home is %s"
              .formatted(layout.cluster(), stored, layout.home()),
          "Set etx.home=" + stored + "." + startAfresh());
    }
  }

  private void checkHomes(String stored) {
    if (stored.equals(homes())) {
      return;
    }
    String problem =
        layout.resolvesHomes()
            ? "says that cluster %s keeps every key in %s, but this server has a HomeResolver"
            : "says that cluster %s keeps keys outside %s too, but this server has no HomeResolver";
    String fix =
        layout.resolvesHomes()
            ? "Remove the bean. To start using it, stop every server, check that it gives %s for"
                + " every key that a client may still retry, and "
            : "Restore the bean. To do without it, stop every server, check that no client will"
                + " retry a key whose home is not %s, and ";
    throw new DatabaseSetupException(
        settings,
        problem.formatted(layout.cluster(), layout.home()) + ", so a retry could take effect twice",
        fix.formatted(layout.home()) + update("homes", homes()));
  }

  private void checkRegisters(String stored) {
    if (!stored.equals(layout.registers())) {
      throw new DatabaseSetupException(
          settings,
          "says that cluster %s runs with etx.registers=%s, but this server has %s"
              .formatted(layout.cluster(), stored, layout.registers()),
          "Set etx.registers=%s. To switch, stop every server, run etx recover, and %s"
              .formatted(stored, update("registers", layout.registers())));
    }
  }

  private void checkConfigured(String stored) {
    if (!layout.databases().contains(stored)) {
      throw new DatabaseSetupException(
          settings,
          "says that cluster %s also uses %s, which is not in etx.databases"
              .formatted(layout.cluster(), stored),
          ("Configure etx.databases.%s. To retire it, leave it unused for etx.retention, check"
                  + " that no branch is in doubt, and run in every database: %s"
                  + " AND database_name = '%s';")
              .formatted(stored, delete(databases), stored));
    }
  }

  private String startAfresh() {
    return " To change that, stop every server, check that no branch is in doubt and that no"
        + " client will retry an old key, and run in every database: "
        + delete(clusters)
        + "; "
        + delete(databases)
        + ";";
  }

  private String homes() {
    return layout.resolvesHomes() ? "resolved" : "fixed";
  }

  private String update(String column, String value) {
    return "run in every database: UPDATE %s SET %s = '%s'%s;"
        .formatted(clusters, column, value, ofCluster());
  }

  private String delete(String table) {
    return "DELETE FROM " + table + ofCluster();
  }

  private String ofCluster() {
    return " WHERE cluster = '" + layout.cluster().replace("'", "''") + "'";
  }

  private List<String> stored(String column, String table) throws SQLException {
    String query = "SELECT " + column + " FROM " + table + " WHERE cluster = ?";
    return dialect.sql().list(query, row -> row.getString(1), layout.cluster());
  }

  private void insertUnlessRaced(String into, Object... values) throws SQLException {
    try {
      dialect.sql().update("INSERT INTO " + into, values);
    } catch (SQLException e) {
      if (!SqlErrors.isDuplicateKey(e)) {
        throw e;
      }
    }
    dialect.sync();
  }
}
