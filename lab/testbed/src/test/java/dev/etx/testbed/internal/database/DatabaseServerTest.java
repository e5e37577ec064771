package dev.etx.testbed.internal.database;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class DatabaseServerTest {
  private static final String INSERT = "INSERT INTO t VALUES (2)";

  @Test
  void h2KeepsCommitsAndBranchesAcrossAKill() throws SQLException {
    survivesAKill(DatabaseKind.H2, "SET AUTOCOMMIT FALSE", INSERT, "PREPARE COMMIT \"held\"");
  }

  @Test
  void postgresKeepsCommitsAndBranchesAcrossAKill() throws SQLException {
    survivesAKill(DatabaseKind.POSTGRESQL, "BEGIN", INSERT, "PREPARE TRANSACTION 'held'");
  }

  @Test
  @Tag("full")
  void mariaDbKeepsCommitsAndBranchesAcrossAKill() throws SQLException {
    survivesAKill(
        DatabaseKind.MARIADB, "XA START 'held'", INSERT, "XA END 'held'", "XA PREPARE 'held'");
  }

  @Test
  void stockH2RunsWithItsWriteDelay() {
    try (DatabaseServer server = DatabaseKind.STOCK_H2.start("east")) {
      String delay =
          "SELECT SETTING_VALUE FROM INFORMATION_SCHEMA.SETTINGS WHERE SETTING_NAME = 'WRITE_DELAY'";
      assertThat(server.database("east").query(delay)).isNotEmpty().doesNotContain("0");
    }
  }

  private static void survivesAKill(DatabaseKind kind, String... prepare) throws SQLException {
    try (DatabaseServer server = kind.start("east", "west")) {
      TestDatabase east = server.database("east");
      east.execute("CREATE TABLE t (id INT PRIMARY KEY)", "INSERT INTO t VALUES (1)");
      Connection owner = east.connect();
      PlainSql.execute(owner, List.of(prepare));

      server.kill();
      assertThat(owner.isValid(5)).isFalse();
      assertThatThrownBy(east::connect).isInstanceOf(SQLException.class);

      server.restart();
      assertThat(east.query("SELECT id FROM t")).containsExactly("1");
      assertThat(east.preparedBranches()).containsExactly("held");
      assertThatThrownBy(() -> server.database("west").query("SELECT id FROM t"))
          .hasMessageContaining("west");
    }
  }
}
