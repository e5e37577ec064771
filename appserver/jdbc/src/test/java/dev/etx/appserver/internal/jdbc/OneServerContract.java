package dev.etx.appserver.internal.jdbc;

import static dev.etx.appserver.internal.jdbc.Blocking.fault;
import static dev.etx.appserver.internal.jdbc.Blocking.inParallel;
import static dev.etx.appserver.internal.jdbc.Blocking.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.etx.appserver.internal.jdbc.dialect.PassingSqlErrors;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.FailureKind;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.junit.jupiter.api.Test;

/** What Etx also relies on where it has marks and lock timeouts. */
abstract class OneServerContract extends OneDatabaseContract {
  static Optional<FailureKind> failure(JdbcBranch branch, String statement) {
    return Optional.ofNullable(
            catchThrowableOfType(SQLException.class, () -> run(branch, statement)))
        .map(e -> PassingSqlErrors.kind(e).orElseThrow(() -> new AssertionError("it lasts", e)));
  }

  @Test
  void lockWaitEndsAtTheLockTimeout() throws SQLException {
    Life life = life(pool(), BRIEFLY);
    JdbcBranch holder = life.deposit(life.attempt(), account);
    JdbcBranch waiter = life.database.openBranch(life.attempt());

    assertThat(failure(waiter, Scene.deposit(account))).contains(FailureKind.LOCK_TIMEOUT);

    assertThat(fault(waiter::commitWithoutReceipt)).isEqualTo(DatabaseFault.TRANSIENT);
    holder.commitWithoutReceipt();
    assertThat(balance(account)).isOne();
  }

  @Test
  void deadlockAbortsOneOfTwoBranches() throws Exception {
    Life life = life();
    List<Integer> accounts = List.of(account, newAccount());
    List<Callable<Optional<FailureKind>>> transfers = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      JdbcBranch branch = life.deposit(life.attempt(), accounts.get(i));
      String second = Scene.deposit(accounts.get(1 - i));
      transfers.add(
          () -> {
            Optional<FailureKind> met = failure(branch, second);
            if (met.isEmpty()) {
              branch.commitWithoutReceipt();
            } else {
              assertThat(fault(branch::commitWithoutReceipt)).isEqualTo(DatabaseFault.TRANSIENT);
            }
            return met;
          });
    }

    assertThat(inParallel(transfers))
        .containsExactlyInAnyOrder(Optional.empty(), Optional.of(FailureKind.DEADLOCK));
    assertThat(List.of(balance(accounts.get(0)), balance(accounts.get(1)))).containsOnly(1L);
  }

  @Test
  void frozenServerLosesItsOpenTransactionAndNobodyElseDoes() throws SQLException {
    Life frozen = life();
    Life other = life(pool(), BRIEFLY);
    Attempt attempt = frozen.attempt();
    JdbcBranch open = frozen.deposit(attempt, account);
    JdbcBranch bystander = other.deposit(other.attempt(), newAccount());

    other.evict(frozen);

    run(bystander, Scene.deposit(account));
    bystander.commitWithoutReceipt();
    assertThat(fault(() -> open.commitOnePhase(Life.atHome(attempt))))
        .isNotEqualTo(DatabaseFault.REJECTED);
    assertThat(other.receipt(attempt)).isEmpty();
    assertThat(balance(account)).isOne();
  }
}
