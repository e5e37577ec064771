package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;

/** The DDL that comes with Etx, one file for each group of tables and each database. */
final class SchemaScript {
  private SchemaScript() {}

  static String name(String group, SqlDialect dialect) {
    return "META-INF/etx/" + group + "-" + dialect.product() + ".sql";
  }

  static void run(String group, SqlDialect dialect) throws SQLException {
    String text;
    try (InputStream in = SchemaScript.class.getResourceAsStream("/" + name(group, dialect))) {
      text = new String(Objects.requireNonNull(in).readAllBytes(), StandardCharsets.UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    for (String statement : List.of(text.replaceAll("(?m)^\\s*--.*$", "").strip().split(";"))) {
      dialect.define(statement);
    }
  }
}
