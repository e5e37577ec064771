package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.Map;
import java.util.TreeMap;

/**
 * Named values that a cluster's servers leave for each other in a database, through one connection.
 *
 * <p>They are rows of etx_cluster, under keys that start with the notes' format and a digest of the
 * cluster's name. So they need no table that an application would have to migrate to, and a server
 * that does not know of them never reads them.
 */
final class ClusterNotes {
  private static final String FORMAT = "etx1:";

  /** Tells the notes of all clusters from the clusters' own rows. */
  static final String NOT_A_NOTE = "registers <> 'note'";

  private final SqlRunner sql;
  private final String table;
  private final String prefix;

  ClusterNotes(SqlDialect dialect, String cluster) {
    this.sql = dialect.sql();
    this.table = dialect.table("etx_cluster");
    this.prefix = FORMAT + HexFormat.of().formatHex(NameDigests.of(8, cluster)) + ":";
  }

  /** The notes whose names start alike, by the rest of their names. */
  Map<String, String> read(String start) throws SQLException {
    Map<String, String> notes = new TreeMap<>();
    String query = "SELECT cluster, home FROM " + table + " WHERE cluster LIKE ?";
    sql.list(query, row -> Map.entry(row.getString(1), row.getString(2)), prefix + start + "%")
        .forEach(
            note -> notes.put(note.getKey().substring((prefix + start).length()), note.getValue()));
    return notes;
  }

  /** Empty if there is no such note. */
  String get(String name) throws SQLException {
    return sql.text("SELECT home FROM " + table + " WHERE cluster = ?", prefix + name);
  }

  void putIfAbsent(String name, String value) throws SQLException {
    String columns =
        " (cluster, database_name, home, homes, registers) VALUES (?, 'note', ?, 'note', 'note')";
    unlessRaced("INSERT INTO " + table + columns, prefix + name, value);
  }

  /** Changes a note if it still has the value that was read, which is empty if it had none. */
  void replace(String name, String read, String value) throws SQLException {
    if (read.isEmpty()) {
      putIfAbsent(name, value);
    } else if (!read.equals(value)) {
      unlessRaced(
          "UPDATE " + table + " SET home = ? WHERE cluster = ? AND home = ?",
          value,
          prefix + name,
          read);
    }
  }

  /** For an operator to run. */
  String deletion(String name) {
    return "DELETE FROM " + table + " WHERE cluster = '" + prefix + name + "';";
  }

  private void unlessRaced(String statement, Object... values) throws SQLException {
    try {
      sql.update(statement, values);
    } catch (SQLException e) {
      if (!SqlErrors.isDuplicateKey(e) && !SqlErrors.isConflict(e)) {
        throw e;
      }
    }
  }
}
