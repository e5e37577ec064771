package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.fault;
import static dev.etx.appserver.internal.jdbc.Blocking.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.DurabilityMode;
import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.process.Await;
import java.io.StringReader;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.postgresql.PGConnection;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

class PostgreSqlContractTest extends DatabaseContract {
  @Override
  DatabaseKind kind() {
    return DatabaseKind.POSTGRESQL;
  }

  @Override
  public List<String> escapes() {
    return List.of(
        "END",
        "PREPARE TRANSACTION 'mine'",
        "SELECT E'\\''; COMMIT AND CHAIN",
        "SELECT $q$ ' $q$; END",
        "select pg_catalog.pg_advisory_unlock_all()");
  }

  @Test
  void errorThatTheGuardCouldNotSeeStillStopsPrepareAndCommit() throws SQLException {
    Life owner = scene().life();
    int account = scene().account();
    Attempt attempt = owner.attempt();
    JdbcBranch preparing = spoilUnseen(owner.deposit(attempt, account));
    assertThat(fault(() -> preparing.prepare(Life.atHome(attempt))))
        .isEqualTo(DatabaseFault.REJECTED);

    JdbcBranch committing = spoilUnseen(owner.deposit(owner.attempt(), account));
    assertThat(fault(committing::commitWithoutReceipt)).isEqualTo(DatabaseFault.REJECTED);
  }

  /** A large object is read through the driver's own class. */
  private static JdbcBranch spoilUnseen(JdbcBranch branch) throws SQLException {
    ResultSet row = branch.connection().createStatement().executeQuery("SELECT 1::oid");
    row.next();
    var missing = row.getBlob(1);
    assertThatThrownBy(missing::length).isInstanceOf(SQLException.class);
    assertThat(branch.endHandler()).isEqualTo(BranchCondition.NONE);
    return branch;
  }

  @Test
  void deferredUniqueConstraintIsARejectionAndNoDuplicate() throws SQLException {
    scene().east.execute("CREATE TABLE seat (n INT UNIQUE DEFERRABLE INITIALLY DEFERRED)");
    Life owner = scene().life();
    Attempt attempt = owner.attempt();
    JdbcBranch branch = owner.database.openBranch(attempt);
    run(branch, "INSERT INTO seat VALUES (1), (1)");

    assertThat(fault(() -> branch.prepare(Life.atHome(attempt)))).isEqualTo(DatabaseFault.REJECTED);
    assertThat(owner.prepared()).isEmpty();
  }

  @Test
  void copyThroughTheDriversInterfaceJoinsTheBranch() throws Exception {
    Life owner = scene().life();
    JdbcBranch branch = owner.database.openBranch(owner.attempt());

    var copy = branch.connection().unwrap(PGConnection.class).getCopyAPI();
    assertThat(copy.copyIn("COPY account FROM STDIN", new StringReader("-1\t5\n"))).isOne();
    branch.rollback();

    assertThat(scene().east.query("SELECT id FROM account WHERE id = -1")).isEmpty();
  }

  @Test
  void preparedTransactionsAreNeededOnlyForTwoPhasesAndFsyncAlways() throws SQLException {
    var off = Map.of("max_prepared_transactions", "0", "fsync", "off");
    try (DatabaseServer server = setup().with(off).start("east")) {
      HikariConfig pool = Scene.pool(server.database("east"));
      ClusterLayout single = new ClusterLayout("single", List.of("east"), "east", 3, false);
      assertThat(refusal(scene().layout(), Scene.settings("east", pool)))
          .hasMessageContaining("ALTER SYSTEM SET max_prepared_transactions");
      assertThat(refusal(single, Scene.settings("east", pool)))
          .hasMessageContaining("ALTER SYSTEM SET fsync = on");

      Duration lock = Duration.ofSeconds(20);
      var waived =
          new DatabaseSettings(
              "east", "p", pool, lock, lock.multipliedBy(2), true, DurabilityMode.WAIVED, 0);
      try (Life life = scene().life(single, waived)) {
        Attempt attempt = life.attempt();
        life.database.openBranch(attempt).commitOnePhase(Life.atHome(attempt));
        assertThat(life.receipt(attempt)).isPresent();
        assertThat(life.prepared()).isEmpty();
      }
    }
  }

  @Test
  void asynchronousCommitIsOverridden() throws SQLException {
    for (String level : List.of("off", "local")) {
      Life life =
          scene().life(pool -> pool.setConnectionInitSql("SET synchronous_commit = " + level));
      JdbcBranch branch = life.database.openBranch(life.attempt());
      assertThat(new SqlRunner(branch.connection()).text("SHOW synchronous_commit"))
          .isEqualTo("on");
      branch.rollback();
    }
  }

  @Test
  void routineThatReleasesTheMarksDoesNotEscapeAFence() throws SQLException {
    scene()
        .east
        .execute(
            "CREATE FUNCTION tidy() RETURNS void AS 'SELECT pg_advisory_unlock_all()' LANGUAGE sql");

    assertFenceEndsASessionThatRan("SELECT tidy()");
  }

  @Test
  @Tag("full")
  void fsyncThatIsTurnedOffUnderOpenConnectionsStopsTheirUseUntilItIsOnAgain() throws SQLException {
    Life life = scene().life();
    life.awaitService();
    try (Connection admin = scene().east.connectAsAdmin()) {
      var sql = new SqlRunner(admin);
      try {
        sql.execute("ALTER SYSTEM SET fsync = off");
        sql.text("SELECT pg_reload_conf()");

        Await.until("a sweep to notice", () -> life.fault().isPresent());

        assertThat(life.database.setupFailure().orElseThrow()).hasMessageContaining("fsync is off");
        assertThat(fault(() -> life.database.openBranch(life.attempt())))
            .isEqualTo(DatabaseFault.DOWN);
      } finally {
        sql.execute("ALTER SYSTEM RESET fsync");
        sql.text("SELECT pg_reload_conf()");
      }
    }
    life.awaitService();
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void limitsBelowWhatThePoolsMayNeedAreWarnedOf(CapturedOutput log) {
    scene().life().database.check();
    assertThat(log).doesNotContain("may need");

    scene().life(pool -> pool.setMaximumPoolSize(500)).database.check();

    assertThat(log)
        .contains(
            "prepared transactions, and Etx may need 1500",
            "connections, and Etx's pools may need");
  }

  @Test
  void missingRightIsRefusedUntilFixed() throws SQLException {
    assertThat(scene().life().database.check()).isTrue();
    scene().east.execute("REVOKE DELETE ON etx_receipt FROM CURRENT_USER");

    fix(scene().east, refusalOfEast());

    assertThat(scene().life().database.check()).isTrue();
  }
}
