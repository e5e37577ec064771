package dev.etx.testbed.internal.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("full")
class ComposeLoginTest {
  @Test
  void scriptMovesTheSuperusersPasswordToAnOrdinaryOwner() throws IOException, SQLException {
    Path script = Path.of(System.getProperty("etx.root"), "deploy/docker/postgresql-login.sql");
    try (var server = DatabaseKind.POSTGRESQL.setup().newerVersion().start("east")) {
      // As the image leaves it: the superuser is the only login, and owns the database.
      server.administer(List.of("ALTER DATABASE east OWNER TO CURRENT_USER", "DROP ROLE etx"));
      TestDatabase east = server.database("east");
      try (Connection admin = east.connectAsAdmin()) {
        PlainSql.execute(admin, List.of(Files.readString(script)));
      }

      east.execute("CREATE TABLE t (id INT)");
      assertThat(east.query("SHOW is_superuser")).containsExactly("off");
      assertThatThrownBy(east::connectAsAdmin).hasMessageContaining("authentication failed");
    }
  }
}
