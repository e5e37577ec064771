package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs statements on a driver's own connection. */
public sealed class SqlRunner permits PortableSqlRunner {
  /** Makes a value of the current row. */
  public interface Row<T> {
    T read(ResultSet row) throws SQLException;
  }

  /**
   * What came back from one or more statements.
   *
   * @param confirmed a query among them gave true in its first column
   */
  record Response(boolean confirmed, boolean warned) {}

  private interface Work<T> {
    T run(PreparedStatement statement) throws SQLException;
  }

  private final Connection connection;
  private String prelude = "";

  public SqlRunner(Connection connection) {
    this.connection = connection;
  }

  public Connection connection() {
    return connection;
  }

  /** Sends these queries ahead of each {@link #update} and {@link #batch}, in its transaction. */
  void beginChangesWith(String queries) {
    prelude = queries;
  }

  /** A statement as this database needs it written. */
  String spell(String text) {
    return text;
  }

  /** A statement's error as {@link SqlErrors} can read it. */
  SQLException translate(String text, SQLException error) {
    return error;
  }

  private <T> T run(String text, List<? extends @Nullable Object> values, Work<T> work)
      throws SQLException {
    try (PreparedStatement statement = connection.prepareStatement(spell(text))) {
      bind(statement, values);
      return work.run(statement);
    } catch (SQLException e) {
      throw translate(text, e);
    }
  }

  /** For text that is run once, which would only crowd a driver's statement cache. */
  public void execute(String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(spell(text));
    } catch (SQLException e) {
      throw translate(text, e);
    }
  }

  public void execute(SqlCommand command) throws SQLException {
    run(command.text(), command.parameters(), PreparedStatement::execute);
  }

  Response exchange(String text) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      return response(statement, statement.execute(text));
    }
  }

  Response exchange(SqlCommand command) throws SQLException {
    return run(
        command.text(),
        command.parameters(),
        statement -> response(statement, statement.execute()));
  }

  private static Response response(Statement statement, boolean startsWithRows)
      throws SQLException {
    boolean warned = false;
    for (SQLWarning next = statement.getWarnings(); next != null; next = next.getNextWarning()) {
      warned |= SqlErrors.state(next).startsWith("01");
    }
    boolean confirmed = false;
    for (boolean rows = startsWithRows;
        rows || statement.getUpdateCount() >= 0;
        rows = statement.getMoreResults()) {
      if (rows) {
        ResultSet result = statement.getResultSet();
        confirmed |= result.next() && result.getBoolean(1);
      }
    }
    return new Response(confirmed, warned);
  }

  public int update(String text, Object... parameters) throws SQLException {
    return run(
        prelude + text,
        Arrays.asList(parameters),
        statement -> {
          boolean ofPrelude = statement.execute();
          while (ofPrelude) {
            ofPrelude = statement.getMoreResults();
          }
          return statement.getUpdateCount();
        });
  }

  /** Runs a statement once for each row, all in one transaction. */
  public void batch(String text, List<List<Object>> rows) throws SQLException {
    if (rows.isEmpty()) {
      return;
    }
    connection.setAutoCommit(false);
    if (!prelude.isEmpty()) {
      execute(prelude);
    }
    run(
        text,
        List.of(),
        statement -> {
          for (List<Object> row : rows) {
            bind(statement, row);
            statement.addBatch();
          }
          return statement.executeBatch();
        });
    connection.commit();
    connection.setAutoCommit(true);
  }

  public <T> List<T> list(String text, Row<T> reader, Object... parameters) throws SQLException {
    return run(text, Arrays.asList(parameters), statement -> read(statement, reader));
  }

  /** The first rows of a query. The limit is positive. */
  public <T> List<T> first(int limit, String text, Row<T> reader, Object... parameters)
      throws SQLException {
    List<Object> values = new ArrayList<>(Arrays.asList(parameters));
    values.add(limit);
    return list(text + " LIMIT ?", reader, values.toArray());
  }

  /** As {@link #first}, for a database that may know no LIMIT. */
  final <T> List<T> truncated(int limit, String text, Row<T> reader, Object... parameters)
      throws SQLException {
    return run(
        text,
        Arrays.asList(parameters),
        statement -> {
          statement.setMaxRows(limit);
          return read(statement, reader);
        });
  }

  private static <T> List<T> read(PreparedStatement query, Row<T> reader) throws SQLException {
    try (ResultSet rows = query.executeQuery()) {
      List<T> values = new ArrayList<>();
      while (rows.next()) {
        values.add(reader.read(rows));
      }
      return values;
    }
  }

  /** The first column of the first row; empty if it is NULL or there is no row. */
  public String text(String query, Object... parameters) throws SQLException {
    List<String> values = list(query, row -> row.getString(1), parameters);
    return values.isEmpty() || values.get(0) == null ? "" : values.get(0);
  }

  public List<Long> numbers(String query, Object... parameters) throws SQLException {
    return list(query, row -> row.getLong(1), parameters);
  }

  public long number(String query, Object... parameters) throws SQLException {
    return numbers(query, parameters).get(0);
  }

  private static void bind(PreparedStatement statement, List<? extends @Nullable Object> values)
      throws SQLException {
    for (int i = 0; i < values.size(); i++) {
      statement.setObject(i + 1, values.get(i));
    }
  }
}
