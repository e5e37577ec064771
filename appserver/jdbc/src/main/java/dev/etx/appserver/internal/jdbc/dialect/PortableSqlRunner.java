package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Runs Etx's own statements in a database of which only its driver's metadata is known. The errors
 * that Etx acts on get standard states, since each database has its own for them.
 */
final class PortableSqlRunner extends SqlRunner {
  /** The name of a column in each table, which Oracle reserves. */
  private static final Pattern RESERVED = Pattern.compile("(?<=[\\s(])cluster\\b");

  private static final Pattern TABLE = Pattern.compile("(?<=[\\s.])etx_\\w+");

  /** A key that is taken. Etx's rows can break no other constraint. */
  static final class DuplicateKeyException extends SQLException {
    private static final long serialVersionUID = 1;

    private DuplicateKeyException(SQLException cause) {
      super("A row of Etx's has that key already.", "23505", cause);
    }
  }

  private final DatabaseMetaData metaData;
  private final @Nullable String catalog;
  private final @Nullable String schema;
  private final String quote;
  private final boolean storesUpperCase;

  PortableSqlRunner(Connection connection) throws SQLException {
    super(connection);
    this.metaData = connection.getMetaData();
    this.catalog = connection.getCatalog();
    this.schema = metaData.supportsSchemasInDataManipulation() ? connection.getSchema() : null;
    this.quote = metaData.getIdentifierQuoteString().strip();
    this.storesUpperCase = metaData.storesUpperCaseIdentifiers();
  }

  /** Quoted, or empty in a database that has no schemas. */
  String schema() {
    return schema == null ? "" : quoted(schema);
  }

  private String quoted(String name) {
    return quote + name.replace(quote, quote + quote) + quote;
  }

  private String asStored(String name) {
    return storesUpperCase ? name.toUpperCase(Locale.ROOT) : name;
  }

  boolean hasTable(String table) throws SQLException {
    try (ResultSet rows = metaData.getTables(catalog, schema, asStored(table), null)) {
      return rows.next();
    }
  }

  boolean hasIndex(String table, String index) throws SQLException {
    try (ResultSet rows = metaData.getIndexInfo(catalog, schema, asStored(table), false, true)) {
      while (rows.next()) {
        if (index.equalsIgnoreCase(rows.getString("INDEX_NAME"))) {
          return true;
        }
      }
      return false;
    }
  }

  @Override
  public <T> List<T> first(int limit, String text, Row<T> reader, Object... parameters)
      throws SQLException {
    return truncated(limit, text, reader, parameters);
  }

  @Override
  String spell(String text) {
    return RESERVED.matcher(text).replaceAll(quoted(asStored("cluster")));
  }

  @Override
  SQLException translate(String text, SQLException error) {
    if (SqlErrors.state(error).startsWith("23")
        || error instanceof SQLIntegrityConstraintViolationException) {
      return new DuplicateKeyException(error);
    }
    Matcher table = TABLE.matcher(text);
    try {
      if (!SqlErrors.isTransient(error)
          && !text.startsWith("CREATE")
          && table.find()
          && !hasTable(table.group())) {
        return new SQLException("There is no table " + table.group() + ".", "42S02", error);
      }
    } catch (SQLException alsoFailed) {
      error.addSuppressed(alsoFailed);
    }
    return error;
  }
}
