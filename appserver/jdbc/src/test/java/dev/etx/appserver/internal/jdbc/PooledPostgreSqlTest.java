package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.PgBouncer;
import dev.etx.testbed.internal.database.PgBouncer.PoolMode;
import dev.etx.testbed.internal.database.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** PgBouncer in transaction mode, which gives each transaction the next of a few sessions. */
@Tag("full")
@ExtendWith(OutputCaptureExtension.class)
class PooledPostgreSqlTest extends OneServerContract {
  private static final int SESSIONS = 4;

  /** Without those that PgBouncer sets for each client, and one that the driver sets. */
  private static final String SESSION_STATE =
      """
      SELECT name || ' = ' || setting FROM pg_settings WHERE source = 'session' AND setting <> reset_val
        AND name NOT IN ('application_name', 'client_encoding', 'DateStyle', 'TimeZone', 'extra_float_digits')
      UNION ALL SELECT 'role ' || current_user WHERE current_user <> session_user
      UNION ALL SELECT 'tenant' WHERE current_setting('app.tenant', true) <> ''
      UNION ALL SELECT 'an advisory lock' FROM pg_locks WHERE locktype = 'advisory'
      UNION ALL SELECT application_name FROM pg_stat_activity WHERE application_name LIKE 'etx%'
      UNION ALL SELECT name FROM pg_prepared_statements""";

  private DatabaseServer server;
  private TestDatabase direct;
  private PgBouncer bouncer;

  @BeforeAll
  void start() throws SQLException {
    server = DatabaseKind.POSTGRESQL.start(Map.of("synchronous_commit", "off"), "east");
    direct = server.database("east");
    direct.execute(ACCOUNTS, "CREATE SCHEMA \"Tenant's, own\"");
    try (Connection admin = direct.connectAsAdmin()) {
      new SqlRunner(admin)
          .execute("CREATE ROLE clerk; GRANT clerk TO etx; GRANT ALL ON account TO clerk");
    }
    bouncer =
        PgBouncer.start(
            server,
            PoolMode.TRANSACTION,
            Map.of("default_pool_size", String.valueOf(SESSIONS), "server_round_robin", "1"));
  }

  @AfterAll
  void stop() {
    server.close();
  }

  @Override
  HikariConfig pool() {
    return Scene.pool(bouncer.database("east"));
  }

  /** Holds all the pooler's sessions at once, and looks into each. */
  @AfterEach
  void nothingIsLeftInThePoolersSessions(CapturedOutput log) throws SQLException {
    endLives();
    assertThat(log).doesNotContain("is behind a pooler");
    List<Connection> all = new ArrayList<>();
    try {
      for (int i = 0; i < SESSIONS; i++) {
        Connection next = connect();
        all.add(next);
        next.setAutoCommit(false);
        new SqlRunner(next).execute("SELECT 1");
      }
      for (Connection each : all) {
        assertThat(new SqlRunner(each).list(SESSION_STATE, row -> row.getString(1))).isEmpty();
        each.rollback();
      }
    } finally {
      for (Connection each : all) {
        each.close();
      }
    }
  }

  @Test
  void newSessionsUnderOpenConnectionsHaveTheLockTimeoutAndTheMarks() throws SQLException {
    Life owner = life(pool(), BRIEFLY);
    Life other = life(pool(), BRIEFLY);
    owner.deposit(owner.attempt(), account).commitWithoutReceipt();
    other.deposit(other.attempt(), account).commitWithoutReceipt();

    direct.query(
        "SELECT pg_terminate_backend(pid, 60000) FROM pg_stat_activity WHERE usename = current_user AND pid <> pg_backend_pid()");

    owner.awaitService();
    owner.deposit(owner.attempt(), account);
    JdbcBranch waiter = other.database.openBranch(other.attempt());
    assertThat(failure(waiter, Scene.deposit(account))).contains(FailureKind.LOCK_TIMEOUT);
    waiter.rollback();
    other.evict(owner);
    other.deposit(other.attempt(), account).commitWithoutReceipt();
    assertThat(balance(account)).isEqualTo(3);
  }

  @Test
  void serverThatConnectsDirectlyEndsAPooledTransaction() throws SQLException {
    Life frozen = life();
    frozen.deposit(frozen.attempt(), account);
    Life other = life(Scene.pool(direct), BRIEFLY);

    other.evict(frozen);

    other.deposit(other.attempt(), account).commitWithoutReceipt();
    assertThat(balance(account)).isOne();
  }

  @Test
  void plainQueriesAndEtxsOwnWritesHaveTheLockTimeoutToo() throws SQLException {
    Life life = life(pool(), BRIEFLY);
    try (Connection migration = direct.connect()) {
      migration.setAutoCommit(false);
      new SqlRunner(migration).execute("LOCK account; LOCK etx_receipt, etx_fence IN SHARE MODE");
      JdbcBranch reader = life.database.openBranch(life.attempt());

      assertThat(
              catchThrowable(
                  () -> new SqlRunner(reader.newConnection(true)).execute("TABLE account")))
          .hasMessageContaining("lock timeout");
      reader.rollback();
      assertThat(
              List.of(
                  Blocking.<Done>failure(
                      done -> life.requests.store(Life.atHome(life.attempt()), done)),
                  Blocking.<Done>failure(done -> life.control.fence(life.incarnation, done)),
                  Blocking.<Done>failure(
                      done -> life.control.archive().delete(List.of(life.attempt()), done))))
          .allSatisfy(fault -> assertThat(fault).contains(DatabaseFault.TRANSIENT));
    }
  }

  @Test
  void poolsSchemaAndIsolationAndTheCommitsSettingsHoldInEachBranch() throws SQLException {
    HikariConfig pool = pool();
    pool.setSchema("Tenant's, own");
    pool.setTransactionIsolation("TRANSACTION_REPEATABLE_READ");
    Life life = life(pool, BRIEFLY);
    String query =
        "SELECT concat_ws('; ', current_schema(), current_setting('transaction_isolation'), current_setting('synchronous_commit'))";
    List<String> seen = new ArrayList<>();
    for (int i = 0; i < 3; i++) {
      Attempt attempt = life.attempt();
      JdbcBranch branch = life.database.openBranch(attempt);
      if (i == 0) {
        branch.connection().setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
      } else if (i == 1) {
        run(branch, "SET TRANSACTION ISOLATION LEVEL READ COMMITTED");
      }
      seen.add(new SqlRunner(branch.connection()).text(query));
      branch.commitOnePhase(Life.atHome(attempt));
    }

    assertThat(seen)
        .containsExactly(
            "Tenant's, own; serializable; on",
            "Tenant's, own; read committed; on",
            "Tenant's, own; repeatable read; on");
    assertThat(direct.query("SELECT count(*) FROM \"Tenant's, own\".etx_receipt"))
        .containsExactly("3");
  }

  @Test
  void handlersSettingsLastThroughItsTransactionsAndNoLonger() throws SQLException {
    Life life = life();
    for (boolean commits : List.of(false, true)) {
      Attempt attempt = life.attempt();
      JdbcBranch branch = life.database.openBranch(attempt);
      var sql = new SqlRunner(branch.newConnection(true));
      sql.execute("SET app.tenant = 'a'; SET lock_timeout = '7s'; SET ROLE clerk");
      for (int i = 0; i < SESSIONS; i++) {
        assertThat(sql.text("SELECT current_user || current_setting('app.tenant')"))
            .isEqualTo("clerka");
      }
      branch.endHandler();
      assertThat(branch.guard().hasOnlyRead()).isFalse();
      if (commits) {
        branch.commitOnePhase(Life.atHome(attempt));
      } else {
        branch.rollback();
      }
    }
  }

  @Test
  void sessionModeServesOneDatabaseToo() throws SQLException {
    try (var sessions = PgBouncer.start(server, PoolMode.SESSION)) {
      Life frozen = life(Scene.pool(sessions.database("east")), BRIEFLY);
      Life other = life(Scene.pool(sessions.database("east")), BRIEFLY);
      frozen.deposit(frozen.attempt(), account);

      other.evict(frozen);

      other.deposit(other.attempt(), account).commitWithoutReceipt();
      assertThat(balance(account)).isOne();
      endLives();
    }
  }

  @Test
  void aPathThatTheInitSqlSetsDecidesWhereTheTablesAre() {
    direct.execute("CREATE SCHEMA app");
    HikariConfig pool = pool();
    // As SET would in session mode, but leaving nothing behind.
    pool.setConnectionInitSql("SET LOCAL search_path = app, pg_catalog");
    Life life = life(pool, BRIEFLY);

    life.store(Life.atHome(life.attempt()));

    assertThat(direct.query("SELECT outcome FROM app.etx_receipt")).hasSize(1);
  }
}
