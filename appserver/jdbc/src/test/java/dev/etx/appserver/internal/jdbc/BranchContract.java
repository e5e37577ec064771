package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.fault;
import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.register.Bytes;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.junit.jupiter.api.Test;

/** A branch on its owner's connection, and the receipts that it leaves. */
interface BranchContract {
  Scene scene();

  @Test
  default void plainTransactionThatOnlyReadCommits() throws SQLException {
    Life owner = scene().life();
    JdbcBranch branch = owner.database.openBranch(owner.attempt());
    Blocking.run(branch, "SELECT COUNT(*) FROM account");

    branch.commitWithoutReceipt();

    assertThat(owner.prepared()).isEmpty();
  }

  @Test
  default void preparedBranchShowsNothingUntilItCommits() throws SQLException {
    Life owner = scene().life();
    Life other = scene().life();
    Attempt attempt = owner.attempt();
    int account = scene().account();

    JdbcBranch branch = owner.prepare(attempt, account);
    assertThat(other.prepared()).containsExactly(attempt);
    assertThat(other.receipt(attempt)).isEmpty();
    assertThat(scene().balance(account)).isZero();

    branch.commit();
    assertThat(other.prepared()).isEmpty();
    assertThat(other.receipt(attempt)).contains(Life.atHome(attempt));
    assertThat(scene().balance(account)).isOne();
  }

  @Test
  default void oneConnectionServesBranchesThatEndInEveryWay() throws SQLException {
    Life owner = scene().life(pool -> pool.setMaximumPoolSize(1));
    int account = scene().account();
    Attempt rolledBack = owner.attempt();
    Attempt onePhase = owner.attempt();
    Attempt plain = owner.attempt();

    owner.database.openBranch(owner.attempt()).rollback();
    owner.deposit(owner.attempt(), account).rollback();
    owner.prepare(rolledBack, account).rollback();
    owner.deposit(onePhase, account).commitOnePhase(Life.atHome(onePhase));
    owner.deposit(plain, account).commitWithoutReceipt();
    owner.prepare(owner.attempt(), account).commit();

    assertThat(scene().balance(account)).isEqualTo(3);
    assertThat(owner.receipt(rolledBack)).isEmpty();
    assertThat(owner.receipt(onePhase)).isPresent();
    assertThat(owner.receipt(plain)).isEmpty();
    assertThat(owner.prepared()).isEmpty();
  }

  @Test
  default void branchInWhichTheHandlerDidNothingOutlivesItsConnection() throws SQLException {
    Life owner = scene().life();
    Attempt attempt = owner.attempt();
    JdbcBranch branch = owner.database.openBranch(attempt);

    branch.prepare(Life.elsewhere(attempt));
    branch.abandon();
    owner.finishFully(attempt, Verdict.COMMIT);

    assertThat(owner.receipt(attempt)).contains(Life.elsewhere(attempt));
  }

  @Test
  default void secondReceiptOfARequestIsADuplicateAndUndoesItsWork() throws SQLException {
    Life owner = scene().life(pool -> pool.setMaximumPoolSize(1));
    int account = scene().account();
    Attempt first = owner.attempt();
    Attempt second = owner.attemptAt(first.request());
    Receipt late = Life.atHome(second);
    owner.store(Life.atHome(first));

    assertThat(fault(() -> owner.deposit(second, account).prepare(late)))
        .isEqualTo(DatabaseFault.DUPLICATE);
    assertThat(fault(() -> owner.deposit(second, account).commitOnePhase(late)))
        .isEqualTo(DatabaseFault.DUPLICATE);
    assertThat(Blocking.<Done>failure(done -> owner.requests.store(late, done)))
        .contains(DatabaseFault.DUPLICATE);

    owner.deposit(owner.attempt(), account).commitWithoutReceipt();
    assertThat(scene().balance(account)).isOne();
    assertThat(owner.prepared()).isEmpty();
    assertThat(owner.receipt(first)).contains(Life.atHome(first));
  }

  @Test
  default void receiptThatMayYetRollBackIsNoDuplicate() throws SQLException {
    Life owner = scene().life();
    Life rival = scene().impatientLife();
    Attempt attempt = owner.attempt();
    Receipt late = Life.atHome(rival.attemptAt(attempt.request()));
    JdbcBranch branch = owner.prepare(attempt, scene().account());

    assertThat(Blocking.<Done>failure(done -> rival.requests.store(late, done)))
        .contains(DatabaseFault.TRANSIENT);

    branch.rollback();
    rival.store(late);
    assertThat(rival.receipt(attempt)).contains(late);
  }

  @Test
  default void receiptKeepsAnyKeyAndALargePayload() throws SQLException {
    Life owner = scene().life();
    byte[] payload = new byte[5 * 1024 * 1024];
    new Random(1).nextBytes(payload);
    String hostile = "'); DROP TABLE account; -- \\ ? \"" + "😀".repeat(200) + " ";
    Receipt large = Life.atHome(owner.attempt(), hostile, Bytes.of(payload));
    var cancel = new Receipt.Stored("Key", Bytes.EMPTY, FinalAnswer.CANCELLED);
    Receipt empty = new Receipt(owner.attempt(), List.of(), cancel);

    JdbcBranch branch = owner.database.openBranch(large.attempt());
    branch.prepare(large);
    branch.commit();
    owner.store(empty);
    owner.store(Life.atHome(owner.attempt(), "nul\0", Bytes.EMPTY));

    assertThat(owner.receipt(large.attempt())).contains(large);
    assertThat(owner.receipt(empty.attempt())).contains(empty);
    String search =
        "SELECT request_key FROM etx_receipt WHERE cluster = '%s' AND request_key IN (%s)";
    assertThat(scene().east.query(search.formatted(scene().cluster, "'key', 'Key '"))).isEmpty();
    assertThat(scene().east.query(search.formatted(scene().cluster, "'Key'"))).hasSize(1);
    owner.control.archive().delete(List.of(large.attempt()), done -> {});
  }

  @Test
  default void fullRequestPoolIsOverloadedWhileCleaningGoesOn() throws SQLException {
    Life owner =
        scene()
            .life(
                pool -> {
                  pool.setMaximumPoolSize(1);
                  pool.setConnectionTimeout(250);
                });
    owner.awaitService();
    JdbcBranch holder = owner.database.openBranch(owner.attempt());

    assertThat(fault(() -> owner.database.openBranch(owner.attempt())))
        .isEqualTo(DatabaseFault.OVERLOADED);
    assertThat(owner.prepared()).isEmpty();
    holder.rollback();
  }

  @Test
  default void branchThatNoWorkerTakesGivesUpItsConnectionAndLocks() throws SQLException {
    Life owner = scene().life(pool -> pool.setMaximumPoolSize(1));
    int account = scene().account();
    Attempt attempt = owner.attempt();
    Executor full =
        task -> {
          throw new RejectedExecutionException();
        };
    Branch port = owner.deposit(attempt, account).port(full, Runnable::run);

    assertThat(Blocking.<Done>failure(done -> port.prepare(Life.atHome(attempt), done)))
        .contains(DatabaseFault.OVERLOADED);

    owner.deposit(owner.attempt(), account).commitWithoutReceipt();
    assertThat(scene().balance(account)).isOne();
  }

  @Test
  default void plainPoolIsLeftAloneByAFence() throws SQLException {
    Life owner = scene().life();
    owner.awaitService();
    int account = scene().account();
    try (HikariDataSource pool = Scene.settings("east", Scene.pool(scene().east)).plainPool();
        Connection plain = pool.getConnection()) {
      scene().life().fence(owner.incarnation);

      new SqlRunner(plain).execute(Scene.deposit(account));
    }
    assertThat(scene().balance(account)).isOne();
  }
}
