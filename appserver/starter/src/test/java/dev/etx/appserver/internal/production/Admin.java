package dev.etx.appserver.internal.production;

import dev.etx.testbed.internal.database.TestDatabase;
import java.util.stream.Stream;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** What a database's superuser does. */
final class Admin {
  private Admin() {}

  static JdbcTemplate asAdmin(TestDatabase database) {
    return new JdbcTemplate(
        new DriverManagerDataSource(database.url(), database.adminUser(), database.password()));
  }

  static void asAdmin(TestDatabase database, String... statements) {
    Stream.of(statements).forEach(asAdmin(database)::execute);
  }
}
