package dev.etx.dbserver;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** A connection, with SQL in one line. */
record Session(Connection connection) implements AutoCloseable {
  Session run(String... statements) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      for (String sql : statements) {
        statement.execute(sql);
      }
    }
    return this;
  }

  /** The first column of each row. */
  List<String> column(String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      List<String> values = new ArrayList<>();
      while (rows.next()) {
        values.add(rows.getString(1));
      }
      return values;
    }
  }

  long number(String sql) throws SQLException {
    return Long.parseLong(column(sql).get(0));
  }

  Session prepare(String branch, String... statements) throws SQLException {
    connection.setAutoCommit(false);
    return run(statements).run("PREPARE COMMIT \"" + branch + "\"");
  }

  List<String> inDoubt() throws SQLException {
    return column("SELECT TRANSACTION_NAME FROM INFORMATION_SCHEMA.IN_DOUBT ORDER BY 1");
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}
