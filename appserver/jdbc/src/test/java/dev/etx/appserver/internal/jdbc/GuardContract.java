package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.fault;
import static dev.etx.appserver.internal.jdbc.Blocking.inParallel;
import static dev.etx.appserver.internal.jdbc.Blocking.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.testbed.internal.database.DatabaseKind;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;

/** What a handler can and cannot do with its connection, and what is noticed. */
interface GuardContract {
  Scene scene();

  /**
   * Statements that would commit the handler's work, or unmark its connection, in this database.
   */
  List<String> escapes();

  @Test
  default void handlerCannotCommit() throws SQLException {
    Life owner = scene().life();
    int account = scene().account();
    JdbcBranch branch = owner.deposit(owner.attempt(), account);
    Connection connection = branch.connection();
    List<String> texts = new ArrayList<>(escapes());
    texts.addAll(List.of("commit", "/* ' */ -- \n COMMIT WORK", "SELECT ';'; COMMIT"));

    assertThatThrownBy(connection::commit).hasMessageContaining("cannot commit");
    assertThatThrownBy(() -> connection.setAutoCommit(true)).hasMessageContaining("auto-commit");
    assertThatThrownBy(
            () -> connection.setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE))
        .hasMessageContaining("isolation");
    for (String text : texts) {
      assertThatThrownBy(() -> run(branch, text), text).isInstanceOf(SQLException.class);
      assertThatThrownBy(() -> connection.prepareStatement(text).execute(), text)
          .isInstanceOf(SQLException.class);
    }
    connection.close();
    run(branch, Scene.deposit(account));
    branch.rollback();

    assertThat(scene().balance(account)).isZero();
  }

  @Test
  default void wordsInStringsAndCommentsAreNoStatements() throws SQLException {
    Life owner = scene().life();
    JdbcBranch branch = owner.database.openBranch(owner.attempt());

    String read = new SqlRunner(branch.connection()).text("/* ; commit */\nSELECT 'it''s; COMMIT'");

    assertThat(read).isEqualTo("it's; COMMIT");
    assertThat(branch.endHandler()).isEqualTo(BranchCondition.NONE);
  }

  @Test
  default void workThatTheHandlerTriedToRollBackNeverCommits() throws SQLException {
    Life owner = scene().life();
    int account = scene().account();
    JdbcBranch byCall = owner.deposit(owner.attempt(), account);
    assertThatThrownBy(byCall.connection()::rollback).hasMessageContaining("savepoint");
    assertThat(byCall.endHandler()).isEqualTo(BranchCondition.TRANSACTION_ENDED);
    assertThat(fault(byCall::commitWithoutReceipt)).isEqualTo(DatabaseFault.REJECTED);

    JdbcBranch byText = owner.deposit(owner.attempt(), account);
    assertThatThrownBy(() -> run(byText, "ROLLBACK")).hasMessageContaining("savepoint");
    assertThat(fault(byText::commitWithoutReceipt)).isEqualTo(DatabaseFault.REJECTED);

    assertThat(scene().balance(account)).isZero();
  }

  @Test
  default void noPathLeadsToTheDriversConnection() throws SQLException {
    Life owner = scene().life();
    Connection connection = owner.database.openBranch(owner.attempt()).connection();
    PreparedStatement statement = connection.prepareStatement("SELECT 1");
    Class<?> driversClass;
    try (Connection raw = scene().east.connect()) {
      driversClass = raw.getClass();
    }

    assertThat(statement.getConnection()).isSameAs(connection);
    assertThat(statement.executeQuery().getStatement()).isSameAs(statement);
    assertThat(statement.unwrap(Statement.class)).isSameAs(statement);
    assertThat(connection.getMetaData().getConnection()).isSameAs(connection);
    assertThat(connection.unwrap(Connection.class)).isSameAs(connection);
    assertThat(connection.isWrapperFor(driversClass)).isFalse();
    assertThatThrownBy(() -> connection.unwrap(driversClass)).isInstanceOf(SQLException.class);
  }

  @Test
  default void connectionAndItsStatementsAreDeadAfterTheHandler() throws SQLException {
    Life owner = scene().life();
    int account = scene().account();
    JdbcBranch branch = owner.deposit(owner.attempt(), account);
    PreparedStatement kept = branch.connection().prepareStatement(Scene.deposit(account));

    branch.endHandler();
    assertThatThrownBy(kept::execute).hasMessageContaining("has ended");
    assertThatThrownBy(() -> run(branch, Scene.deposit(account))).hasMessageContaining("has ended");
    assertThat(branch.connection().isClosed()).isTrue();
    kept.close();
    branch.commitWithoutReceipt();

    assertThat(scene().balance(account)).isOne();
  }

  @Test
  default void errorUndoneByASavepointLetsTheBranchCommit() throws SQLException {
    Life owner = scene().life();
    int account = scene().account();
    JdbcBranch branch = owner.deposit(owner.attempt(), account);

    Savepoint savepoint = branch.connection().setSavepoint();
    run(branch, Scene.deposit(account));
    swallowDuplicateKey(branch, account);
    branch.connection().rollback(savepoint);
    run(branch, "SAVEPOINT again");
    swallowDuplicateKey(branch, account);
    run(branch, "ROLLBACK TO SAVEPOINT again");

    assertThat(branch.endHandler()).isEqualTo(BranchCondition.NONE);
    branch.commitWithoutReceipt();
    assertThat(scene().balance(account)).isOne();
  }

  @Test
  default void swallowedErrorStopsTheCommitExactlyWhereItEndedTheTransaction() throws SQLException {
    Life owner = scene().life();
    Attempt attempt = owner.attempt();
    int account = scene().account();
    JdbcBranch branch = owner.deposit(attempt, account);

    swallowDuplicateKey(branch, account);

    if (scene().server.kind() == DatabaseKind.POSTGRESQL) {
      assertThat(branch.endHandler()).isEqualTo(BranchCondition.TRANSACTION_ENDED);
      assertThat(fault(() -> branch.prepare(Life.atHome(attempt))))
          .isEqualTo(DatabaseFault.REJECTED);
      assertThat(scene().balance(account)).isZero();
    } else {
      assertThat(branch.endHandler()).isEqualTo(BranchCondition.NONE);
      branch.commitOnePhase(Life.atHome(attempt));
      assertThat(scene().balance(account)).isOne();
    }
  }

  @Test
  default void swallowedLockTimeoutAbortsTheWholeBranch() throws SQLException {
    Life owner = scene().impatientLife();
    int free = scene().account();
    int locked = scene().account();
    JdbcBranch holder = owner.deposit(owner.attempt(), locked);
    Attempt attempt = owner.attempt();
    JdbcBranch branch = owner.deposit(attempt, free);

    assertThatThrownBy(() -> run(branch, Scene.deposit(locked))).isInstanceOf(SQLException.class);

    assertThat(branch.endHandler()).isEqualTo(BranchCondition.TRANSIENT);
    assertThat(fault(() -> branch.commitOnePhase(Life.atHome(attempt))))
        .isEqualTo(DatabaseFault.TRANSIENT);
    holder.rollback();
    assertThat(scene().balance(free)).isZero();
  }

  @Test
  default void victimOfADeadlockCannotCommitWhatItDidAfterwards() throws Exception {
    Life owner = scene().life();
    List<Integer> accounts = List.of(scene().account(), scene().account());
    int later = scene().account();
    List<Callable<Boolean>> transfers = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      JdbcBranch branch = owner.deposit(owner.attempt(), accounts.get(i));
      int second = accounts.get(1 - i);
      transfers.add(
          () -> {
            if (tries(branch, Scene.deposit(second))) {
              branch.commitWithoutReceipt();
              return true;
            }
            tries(branch, Scene.deposit(later));
            assertThat(fault(branch::commitWithoutReceipt)).isEqualTo(DatabaseFault.TRANSIENT);
            return false;
          });
    }

    int winners = Collections.frequency(inParallel(transfers), true);

    assertThat(winners).isLessThan(2);
    assertThat(accounts).allMatch(account -> scene().balance(account) == winners);
    assertThat(scene().balance(later)).isZero();
  }

  @Test
  default void handlersSettingsLastOnlyForItsBranch() throws SQLException {
    Life owner = scene().life(pool -> pool.setMaximumPoolSize(1));
    Attempt attempt = owner.attempt();
    JdbcBranch branch = owner.database.openBranch(attempt);
    Connection connection = branch.connection();
    int usual = connection.getTransactionIsolation();

    connection.setReadOnly(true);
    connection.setTransactionIsolation(Connection.TRANSACTION_SERIALIZABLE);
    assertThat(connection.getTransactionIsolation()).isEqualTo(Connection.TRANSACTION_SERIALIZABLE);
    if (scene().server.kind() == DatabaseKind.MARIADB) {
      connection.setCatalog("information_schema");
    } else {
      connection.setSchema("INFORMATION_SCHEMA");
    }
    branch.commitOnePhase(Life.atHome(attempt));

    Connection next = owner.deposit(owner.attempt(), scene().account()).connection();
    assertThat(next.getTransactionIsolation()).isEqualTo(usual);
    assertThat(next.isReadOnly()).isFalse();
    assertThat(owner.receipt(attempt)).isPresent();
  }

  private static void swallowDuplicateKey(JdbcBranch branch, int account) {
    assertThat(tries(branch, "INSERT INTO account VALUES (" + account + ", 0)")).isFalse();
  }

  private static boolean tries(JdbcBranch branch, String sql) {
    try {
      run(branch, sql);
      return true;
    } catch (SQLException swallowed) {
      return false;
    }
  }
}
