package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.Connection;
import java.sql.SQLException;

/**
 * What can change under an open connection.
 *
 * @param id the database's number for the session, which only a pooler changes
 * @param writable false on a replica, and on a primary that has been demoted
 */
public record SessionState(long id, boolean writable) {
  /** Takes a connection with no transaction. A product that Etx does not know is writable. */
  public static SessionState of(Connection connection) throws SQLException {
    String query =
        switch (connection.getMetaData().getDatabaseProductName()) {
          case "H2" -> "SELECT SESSION_ID(), NOT READONLY()";
          case "PostgreSQL" ->
              "SELECT pg_backend_pid(), current_setting('transaction_read_only') = 'off'";
          // As text, since newer servers give read_only by name.
          case "MariaDB", "MySQL" ->
              "SELECT CONNECTION_ID(), CONCAT(@@read_only) IN ('0', 'OFF') AND NOT @@innodb_read_only";
          default -> "";
        };
    return query.isEmpty()
        ? new SessionState(0, true)
        : new SqlRunner(connection)
            .list(query, row -> new SessionState(row.getLong(1), row.getBoolean(2)))
            .get(0);
  }
}
