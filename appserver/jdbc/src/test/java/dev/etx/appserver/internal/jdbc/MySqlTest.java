package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.PassingSqlErrors;
import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** MySQL through Connector/J, with its default of a binary log. */
@Tag("full")
class MySqlTest extends OneServerContract {
  private DatabaseServer server;
  private TestDatabase east;

  @BeforeAll
  void start() {
    server = DatabaseKind.MYSQL.start(Map.of("innodb-rollback-on-timeout", "ON"), "east");
    east = server.database("east");
    east.execute(ACCOUNTS, "CREATE PROCEDURE undo_all() ROLLBACK");
  }

  @AfterAll
  void stop() {
    server.close();
  }

  @Override
  HikariConfig pool() {
    return Scene.pool(east);
  }

  private void administer(String... statements) throws SQLException {
    try (Connection admin = east.connectAsAdmin()) {
      for (String statement : statements) {
        new SqlRunner(admin).execute(statement);
      }
    }
  }

  @Test
  void severalDatabasesAreRefusedWithTheReason() {
    assertThatThrownBy(() -> life(List.of("east", "west"), pool(), BRIEFLY))
        .hasMessageContainingAll("is MySQL", "prepares no transaction", "only database");
  }

  @ParameterizedTest
  @ValueSource(strings = {"innodb_flush_log_at_trx_commit", "sync_binlog"})
  void serverThatCanLoseCommitsIsRefused(String setting) throws SQLException {
    administer("SET GLOBAL " + setting + " = 0");
    try {
      assertThatThrownBy(this::life).hasMessageContainingAll("can lose commits", setting);
    } finally {
      administer("SET GLOBAL " + setting + " = 1");
    }
  }

  @Test
  void readOnlyServerIsRefused() throws SQLException {
    administer("SET GLOBAL read_only = ON");
    try {
      assertThatThrownBy(this::life).hasMessageContaining("is read-only");
    } finally {
      administer("SET GLOBAL read_only = OFF");
    }
  }

  @Test
  void commitOutlivesACrash() throws SQLException {
    Life life = life();
    Attempt attempt = life.attempt();
    life.deposit(attempt, account).commitOnePhase(Life.atHome(attempt));

    server.restart();

    life.awaitService();
    assertThat(life.receipt(attempt)).contains(Life.atHome(attempt));
    assertThat(balance(account)).isOne();
  }

  @Test
  void receiptNeverCommitsWithoutTheWorkThatARoutineRolledBack() throws SQLException {
    Life life = life();
    Attempt attempt = life.attempt();
    JdbcBranch branch = life.deposit(attempt, account);

    run(branch, "CALL undo_all()");

    assertCannotCommit(life, attempt, branch);
  }

  @Test
  void handlersRoleAndVariablesArePutBack() throws SQLException {
    administer("CREATE ROLE clerk", "GRANT clerk TO etx");
    HikariConfig pool = pool();
    pool.setMaximumPoolSize(1);
    Life life = life(pool, BRIEFLY);
    String query = "SELECT CONCAT_WS(' ', CONNECTION_ID(), CURRENT_ROLE(), @a, @@time_zone)";
    JdbcBranch first = life.database.openBranch(life.attempt());
    String before = new SqlRunner(first.connection()).text(query);
    run(first, "SET ROLE clerk");
    run(first, "SET @a = 'b', time_zone = '+05:00'");
    first.commitWithoutReceipt();

    JdbcBranch next = life.database.openBranch(life.attempt());
    assertThat(new SqlRunner(next.connection()).text(query)).isEqualTo(before);
  }

  @Test
  void itsOwnPassingErrorsAreKnown() throws SQLException {
    Life life = life();
    life.deposit(life.attempt(), account);
    JdbcBranch branch = life.database.openBranch(life.attempt());

    assertThat(failure(branch, "SELECT * FROM account FOR UPDATE NOWAIT"))
        .contains(FailureKind.LOCK_TIMEOUT);
    assertThat(
            failure(
                branch, "SELECT /*+ MAX_EXECUTION_TIME(50) */ * FROM account WHERE SLEEP(60) = 0"))
        .contains(FailureKind.STATEMENT_TIMEOUT);
    for (int code : List.of(3032, 3058, 3100, 3101, 3168, 3169)) {
      JdbcBranch next = life.database.openBranch(life.attempt());
      assertThat(failure(next, "SIGNAL SQLSTATE 'HY000' SET MYSQL_ERRNO = " + code))
          .contains(PassingSqlErrors.CODES.get(code));
      next.abandon();
    }
  }

  @Test
  void mariaDbThroughThisDriverIsToldToUseItsOwn() {
    try (DatabaseServer mariaDb = DatabaseKind.MARIADB.start("east")) {
      HikariConfig pool = Scene.pool(mariaDb.database("east"));
      pool.setJdbcUrl(pool.getJdbcUrl().replace("jdbc:mariadb:", "jdbc:mysql:"));

      assertThatThrownBy(() -> life(pool, BRIEFLY)).hasMessageContaining("MariaDB Connector/J");
    }
  }
}
