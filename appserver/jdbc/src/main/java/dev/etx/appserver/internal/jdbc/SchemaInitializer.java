package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;

/** Creates Etx's tables if it may, and checks their format and this user's rights on them. */
final class SchemaInitializer {
  static final int FORMAT = 1;

  /** Servers that start together collide, but each collision means that one of them got further. */
  private static final int CREATE_TRIES = 8;

  private static final Map<String, List<String>> RIGHTS =
      Map.of(
          "etx_receipt", List.of("SELECT", "INSERT", "UPDATE", "DELETE"),
          "etx_fence", List.of("SELECT", "INSERT", "UPDATE", "DELETE"),
          "etx_cluster", List.of("SELECT", "INSERT", "UPDATE"),
          "etx_database", List.of("SELECT", "INSERT"));

  private final SqlDialect dialect;
  private final DatabaseSettings settings;

  SchemaInitializer(SqlDialect dialect, DatabaseSettings settings) {
    this.dialect = dialect;
    this.settings = settings;
  }

  void ensure() throws SQLException {
    long format = format();
    for (int tries = 1; format == 0; tries++) {
      if (!settings.createTables()) {
        throw new DatabaseSetupException(
            settings, "lacks Etx's tables", runScript() + ", or set etx.create-tables=true.");
      }
      create(tries == CREATE_TRIES);
      format = tries < CREATE_TRIES ? format() : FORMAT;
    }
    if (format > FORMAT) {
      throw new DatabaseSetupException(
          settings,
          "has Etx's tables in format " + format + ", and this version reads format " + FORMAT,
          "Run the newer version of Etx that wrote them.");
    }
    for (var table : RIGHTS.entrySet()) {
      for (String right : table.getValue()) {
        tryRight(right, table.getKey());
      }
    }
  }

  /** Zero until the script has run to its end. */
  private long format() throws SQLException {
    try {
      return dialect.sql().number("SELECT MAX(version) FROM " + dialect.table("etx_format"));
    } catch (SQLException e) {
      if (SqlErrors.isMissingTable(e)) {
        return 0;
      }
      if (SqlErrors.isDenied(e)) {
        throw grant("SELECT", "etx_format");
      }
      throw e;
    }
  }

  private void create(boolean lastTry) throws SQLException {
    try {
      SchemaScript.run("schema", dialect);
    } catch (SQLException e) {
      if (SqlErrors.isDenied(e)) {
        throw new DatabaseSetupException(
            settings,
            "lacks Etx's tables, and " + settings.setting("username") + " may not create them",
            runScript() + " as a user who may, or run " + dialect.grantCreate() + ";");
      }
      if (lastTry || SqlErrors.isLost(e)) {
        throw e;
      }
    }
  }

  private String runScript() {
    return "Run " + SchemaScript.name("schema", dialect) + " from the starter's jar";
  }

  /** Runs a statement that needs the right and touches no row. */
  private void tryRight(String right, String name) throws SQLException {
    String table = dialect.table(name);
    String statement =
        switch (right) {
          case "SELECT" -> "SELECT cluster FROM " + table;
          case "INSERT" -> "INSERT INTO " + table + " SELECT * FROM " + table;
          case "UPDATE" -> "UPDATE " + table + " SET cluster = cluster";
          default -> "DELETE FROM " + table;
        };
    try {
      dialect.sql().execute(statement + " WHERE 1 = 0");
    } catch (SQLException e) {
      if (SqlErrors.isMissingTable(e)) {
        throw new DatabaseSetupException(settings, "lacks the table " + name, runScript() + ".");
      }
      if (SqlErrors.isDenied(e)) {
        throw grant(String.join(", ", RIGHTS.getOrDefault(name, List.of(right))), name);
      }
      throw e;
    }
  }

  private DatabaseSetupException grant(String rights, String table) throws SQLException {
    return new DatabaseSetupException(
        settings,
        "does not let " + settings.setting("username") + " use the table " + table,
        "Run GRANT " + rights + " ON " + dialect.table(table) + " TO " + dialect.user() + ";");
  }
}
