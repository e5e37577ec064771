package dev.etx.appserver.internal.transaction;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static dev.etx.appserver.internal.transaction.TwoDatabases.marksInBoth;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.etx.WorkFailedException;
import dev.etx.appserver.internal.boot.fixture.Application;
import jakarta.transaction.UserTransaction;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.StatementCallback;
import org.springframework.transaction.IllegalTransactionStateException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** With etx.single-transaction, each attempt is one Spring transaction. */
class SingleTransactionTest {
  @AutoClose
  private static final Application APP =
      Application.on(EAST, WEST).with("etx.single-transaction", true).start().awaitReady();

  private final List<String> events = new ArrayList<>();

  @ParameterizedTest
  @CsvSource({
    "REQUIRED, 0",
    "SUPPORTS, 0",
    "MANDATORY, 0",
    "NESTED, 0",
    "REQUIRES_NEW, 1",
    "NOT_SUPPORTED, 1"
  })
  void onlyIndependentWorkSurvivesAFailedAttempt(Propagation propagation, int survivors) {
    String name = "attempt " + propagation;
    assertFails(
        () -> {
          markBoth("before");
          APP.in(propagation, () -> markBoth(name));
          markBoth("after");
          TwoDatabases.fail();
        },
        ArithmeticException.class);

    assertThat(marksInBoth(name)).containsExactly(survivors, survivors);
    assertThat(marksInBoth("before")).containsExactly(0, 0);
    assertThat(marksInBoth("after")).containsExactly(0, 0);
  }

  @Test
  void aRollbackOnlyMarkBeatsAHandlerThatCarriesOn() {
    assertFails(
        () -> {
          markBoth("marked");
          catchThrowable(() -> APP.in(Propagation.REQUIRED, TwoDatabases::fail));
        },
        UnexpectedRollbackException.class);
    assertThat(marksInBoth("marked")).containsExactly(0, 0);
  }

  @Test
  void aSwallowedErrorThatEndedOneBranchCommitsNeither() {
    assertFails(
        () -> {
          markBoth("swallowed");
          catchThrowable(() -> APP.jdbc(EAST).sql("SELECT 1 / 0").query().singleValue());
        },
        UnexpectedRollbackException.class);
    assertThat(marksInBoth("swallowed")).containsExactly(0, 0);
  }

  @Test
  void aNestedFailureUndoesOnlyItsOwnWorkEvenInADatabaseThatJoinedLater() {
    Runnable nested =
        () -> {
          markBoth("undone");
          APP.in(Propagation.REQUIRED, () -> APP.jdbc(EAST).sql("SELECT 1 / 0").query().rowSet());
        };
    run(
        () -> {
          APP.mark(EAST, "kept");
          catchThrowable(() -> APP.in(Propagation.NESTED, nested));
          APP.mark(WEST, "kept");
        });

    assertThat(marksInBoth("kept")).containsExactly(1, 1);
    assertThat(marksInBoth("undone")).containsExactly(0, 0);
  }

  @Test
  void afterCommitCallbacksRunOnceAndSeeEveryDatabaseCommitted() {
    var runs = new AtomicInteger();
    run(
        () -> {
          markBoth("callback");
          APP.in(Propagation.REQUIRED, () -> listen("callback"));
          if (runs.incrementAndGet() == 1) {
            throw new CannotAcquireLockException("a deadlock");
          }
          events.add("handler returns");
        });

    assertThat(events)
        .containsExactly("rolled back", "handler returns", "committed [1, 1]", "completed");
  }

  @Test
  void workThatADatabaseRejectsAtPrepareIsAFailureWithNoAfterCommitCallback() {
    assertFails(
        () -> {
          markBoth("rejected");
          listen("rejected");
          TwoDatabases.breakDeferredConstraint(APP);
        },
        DataIntegrityViolationException.class);

    assertThat(events).containsExactly("rolled back");
    assertThat(marksInBoth("rejected")).containsExactly(0, 0);
  }

  @Test
  void aFailingAfterCommitCallbackDoesNotChangeTheResult() {
    Supplier<Integer> work =
        () -> {
          TransactionSynchronizationManager.registerSynchronization(
              new TransactionSynchronization() {
                @Override
                public void afterCommit() {
                  APP.once().execute("follow-up", () -> markBoth("follow-up"));
                  TwoDatabases.fail();
                }
              });
          return 7;
        };

    assertThat(APP.once().execute("callback fails", int.class, work)).isEqualTo(7);
    assertThat(marksInBoth("follow-up")).containsExactly(1, 1);
  }

  @Test
  void aHandlerCannotCommitByItself() {
    assertFails(
        () -> {
          markBoth("self");
          assertThatThrownBy(() -> APP.bean(DataSource.class).getConnection().commit())
              .isInstanceOf(SQLException.class);
          assertThatThrownBy(APP.bean(UserTransaction.class)::commit)
              .isInstanceOf(SecurityException.class);
          TwoDatabases.fail();
        },
        ArithmeticException.class);
    assertThat(marksInBoth("self")).containsExactly(0, 0);
  }

  @Test
  void aServicesIsolationIsHonouredOrRefusedAndNeverIgnored() {
    TransactionTemplate serializable = APP.template(Propagation.REQUIRED);
    serializable.setIsolationLevel(TransactionDefinition.ISOLATION_SERIALIZABLE);
    Runnable service =
        () ->
            events.add(
                serializable.execute(s -> TwoDatabases.setting(APP, "transaction_isolation")));

    run(service);
    assertFails(
        () -> {
          APP.mark(EAST, "too early");
          service.run();
        },
        IllegalTransactionStateException.class);

    assertThat(events).containsExactly("serializable");
  }

  @Test
  void aServicesTimeoutEndsWithTheService() {
    TransactionTemplate brief = APP.template(Propagation.REQUIRED);
    brief.setTimeout(600);
    Supplier<Integer> queryTimeout =
        () ->
            APP.bean(JdbcTemplate.class)
                .execute((StatementCallback<Integer>) Statement::getQueryTimeout);

    run(
        () -> {
          assertThat(brief.<Integer>execute(status -> queryTimeout.get())).isBetween(1, 600);
          assertThat(queryTimeout.get()).isZero();
        });
  }

  private void listen(String name) {
    TransactionSynchronizationManager.registerSynchronization(
        new TransactionSynchronization() {
          @Override
          public void afterCommit() {
            events.add("committed " + marksInBoth(name));
          }

          @Override
          public void afterCompletion(int status) {
            events.add(List.of("completed", "rolled back", "unknown").get(status));
          }
        });
  }

  private static void markBoth(String name) {
    APP.mark(EAST, name);
    APP.mark(WEST, name);
  }

  private static void run(Runnable work) {
    APP.once().execute(UUID.randomUUID().toString(), work);
  }

  private static void assertFails(Runnable work, Class<? extends Throwable> cause) {
    assertThatThrownBy(() -> run(work))
        .isInstanceOf(WorkFailedException.class)
        .hasCauseInstanceOf(cause);
  }
}
