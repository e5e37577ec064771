package dev.etx.testbed.internal.database;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.database.PgBouncer.PoolMode;
import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.Workspace;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("full")
class DatabaseSetupTest {
  @Test
  void newerPostgresHasAUserWithNoRightsOverTheServer() {
    try (var server = DatabaseKind.POSTGRESQL.setup().newerVersion().start("east")) {
      TestDatabase east = server.database("east");
      assertThat(east.query("SHOW server_version")).containsExactly("18.1");
      assertThat(
              east.query(
                  """
                  SELECT rolsuper OR rolcreaterole OR rolcreatedb OR rolreplication OR rolbypassrls
                  FROM pg_roles WHERE pg_has_role(oid, 'MEMBER') AND rolname <> 'pg_database_owner'
                  """))
          .containsExactly("f");
    }
  }

  @Test
  void newerMariaDbHasABinaryLogAndAUserWithNoRightsOverTheServer() {
    try (var server = DatabaseKind.MARIADB.setup().newerVersion().binaryLog().start("east")) {
      TestDatabase east = server.database("east");
      assertThat(east.query("SELECT CONCAT_WS(' ', @@log_bin, @@sync_binlog, @@version)"))
          .containsExactly("ON 1 11.4.5-MariaDB-log");
      assertThat(east.query("SELECT privilege_type FROM information_schema.user_privileges"))
          .containsExactly("USAGE");
    }
  }

  @Test
  void galeraNodeListensOnLoopbackOnlyAndSurvivesAKill() {
    try (var workspace = Workspace.temporary()) {
      var server = DatabaseKind.MARIADB.setup().galera().start(workspace, List.of("east"));
      TestDatabase east = server.database("east");
      east.execute("CREATE TABLE t (id INT PRIMARY KEY)", "INSERT INTO t VALUES (1)");
      server.restart();
      assertThat(east.query("SELECT id FROM t")).containsExactly("1");
      assertThat(east.query("SELECT @@wsrep_on")).containsExactly("1");

      ChildProcess sockets = workspace.launch("ss", List.of("ss", "-Hlntup"), Map.of());
      sockets.awaitSuccess();
      List<String> lines = sockets.output().lines().toList();
      String sql =
          lines.stream()
              .filter(line -> line.startsWith("tcp") && line.contains(":" + server.port() + " "))
              .findFirst()
              .orElseThrow();
      String process = sql.replaceAll(".*(pid=\\d+,).*", "$1");
      assertThat(lines)
          .filteredOn(line -> line.contains(process))
          .hasSize(2)
          .allMatch(line -> line.contains(" 127.0.0.1:"));
    }
  }

  @Test
  void pgBouncerSharesASessionInTransactionModeOnly() throws SQLException {
    try (var server = DatabaseKind.POSTGRESQL.start("east")) {
      assertThat(sharesASession(server, PoolMode.TRANSACTION)).isTrue();
      assertThat(sharesASession(server, PoolMode.SESSION)).isFalse();
    }
  }

  private static boolean sharesASession(DatabaseServer server, PoolMode mode) throws SQLException {
    try (var bouncer = PgBouncer.start(server, mode)) {
      TestDatabase east = bouncer.database("east");
      String session = "SELECT pg_backend_pid()";
      try (Connection one = DriverManager.getConnection(east.url(), east.user(), east.password());
          Connection two = DriverManager.getConnection(east.url(), east.user(), east.password())) {
        return PlainSql.column(one, session, 1).equals(PlainSql.column(two, session, 1));
      }
    }
  }
}
