package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.inParallel;
import static dev.etx.appserver.internal.jdbc.Blocking.run;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.dialect.DurabilityMode;
import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.process.Await;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;

class H2ContractTest extends DatabaseContract {
  @Override
  DatabaseKind kind() {
    return DatabaseKind.H2;
  }

  @Override
  public List<String> escapes() {
    return List.of(
        "CREATE TABLE escape_route (id INT)",
        "// x\n TRUNCATE TABLE account",
        "SET AUTOCOMMIT TRUE",
        "SET MODE REGULAR",
        "SET TRANSACTION ISOLATION LEVEL SERIALIZABLE",
        "PREPARE COMMIT mine",
        "ANALYZE");
  }

  @Test
  void transactionalTemporaryTableIsAllowedAndCommitsNothing() throws SQLException {
    Life owner = scene().life();
    int account = scene().account();
    JdbcBranch branch = owner.deposit(owner.attempt(), account);

    run(branch, "create local temporary table if not exists ids (id int) transactional");
    run(branch, "SET @x = 1; SET LOCK_TIMEOUT 500; SET SCHEMA PUBLIC; SET QUERY_TIMEOUT 0");
    run(branch, "SET TIME ZONE 'UTC'; SET SCHEMA_SEARCH_PATH PUBLIC");
    branch.rollback();

    assertThat(scene().balance(account)).isZero();
  }

  @Test
  void largeObjectOutlivesTheRollbackOfABranchThatDeletedIt() throws SQLException {
    scene().east.execute("CREATE TABLE scan (page CLOB)", "INSERT INTO scan VALUES SPACE(100000)");
    Life owner = scene().life();
    for (boolean byOwner : List.of(true, false)) {
      Attempt attempt = owner.attempt();
      JdbcBranch branch = owner.database.openBranch(attempt);
      run(branch, "DELETE FROM scan");
      branch.prepare(Life.atHome(attempt));

      if (byOwner) {
        branch.rollback();
      } else {
        scene().life().evict(owner);
        owner.finishFully(attempt, Verdict.ABORT);
      }

      assertThat(scene().east.query("SELECT page FROM scan")).containsExactly(" ".repeat(100_000));
    }
  }

  @Test
  void receiptIsReturnedOnlyWhenItsCommitHasEnded() throws Exception {
    scene().east.execute("CREATE TABLE bulk (n INT PRIMARY KEY)");
    Life owner = scene().life();
    Life reader = scene().life();
    Attempt attempt = owner.attempt();
    JdbcBranch branch = owner.database.openBranch(attempt);
    // H2 shows these rows, and the receipt, long before it has finished committing them.
    run(branch, "INSERT INTO bulk SELECT X FROM SYSTEM_RANGE(1, 50000)");
    reader.awaitService();
    String committing =
        "SELECT COUNT(*) FROM INFORMATION_SCHEMA.SESSIONS WHERE EXECUTING_STATEMENT = 'COMMIT'"
            + " AND SESSION_ID = "
            + new SqlRunner(branch.connection()).number("SELECT SESSION_ID()");

    try (Connection watcher = scene().east.connect()) {
      Callable<Long> commit =
          () -> {
            branch.commitOnePhase(Life.atHome(attempt));
            return 0L;
          };
      Callable<Long> read =
          () -> {
            Await.until("the receipt", () -> reader.receipt(attempt).isPresent());
            return new SqlRunner(watcher).number(committing);
          };
      assertThat(inParallel(List.of(commit, read))).containsOnly(0L);
    }
  }

  @Test
  void markFromBeforeARestartDoesNotEndTheSessionThatNowHasItsId() throws SQLException {
    Life gone = scene().life();
    Life living = scene().life();
    living.awaitService();
    JdbcBranch branch = living.database.openBranch(living.attempt());
    long mark = NameDigests.mark(scene().cluster, "east", gone.incarnation);
    long id = new SqlRunner(branch.connection()).number("SELECT SESSION_ID()");
    scene()
        .east
        .execute("INSERT INTO etx_mark VALUES (%d, %d, DATE '2020-01-01')".formatted(mark, id));

    living.evict(gone);

    assertThat(new SqlRunner(branch.connection()).number("SELECT SESSION_ID()")).isEqualTo(id);
  }

  @Test
  void userWhoCannotSeePreparedBranchesIsRefusedUntilFixed() throws SQLException {
    scene().east.execute("CREATE USER clerk PASSWORD 'x'");
    HikariConfig pool = Scene.pool(scene().east);
    pool.setUsername("clerk");
    pool.setPassword("x");
    DatabaseSettings settings = Scene.settings("east", pool);

    DatabaseSetupException refusal = refusal(scene().layout(), settings);
    assertThat(refusal).hasMessageContaining("not an admin");
    fix(scene().east, refusal);

    assertThat(scene().life(scene().layout(), settings).database.check()).isTrue();
  }

  @Test
  void stockServerIsRefusedUnlessDurabilityIsWaived() throws SQLException {
    try (DatabaseServer stock = DatabaseKind.STOCK_H2.start("east")) {
      HikariConfig pool = Scene.pool(stock.database("east"));
      assertThat(refusal(scene().layout(), Scene.settings("east", pool)))
          .hasMessageContainingAll("can lose commits", "dbserver");

      Duration lock = Duration.ofSeconds(20);
      var waived =
          new DatabaseSettings(
              "east", "p", pool, lock, lock.multipliedBy(2), true, DurabilityMode.WAIVED, 0);
      try (Life life = scene().life(scene().layout(), waived)) {
        Receipt receipt = Life.atHome(life.attempt());
        life.store(receipt);
        assertThat(life.receipt(receipt.attempt())).contains(receipt);
      }
    }
  }
}
