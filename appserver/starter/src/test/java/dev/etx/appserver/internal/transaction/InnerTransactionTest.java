package dev.etx.appserver.internal.transaction;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static dev.etx.appserver.internal.transaction.TwoDatabases.APP;
import static dev.etx.appserver.internal.transaction.TwoDatabases.markBoth;
import static dev.etx.appserver.internal.transaction.TwoDatabases.marksInBoth;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import jakarta.transaction.UserTransaction;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.dao.CannotAcquireLockException;
import org.springframework.dao.DataAccessException;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Transactions of Etx's own manager, over two databases, inside an attempt. */
@ExtendWith(OutputCaptureExtension.class)
class InnerTransactionTest {
  private final String name = UUID.randomUUID().toString();
  private final List<String> events = new ArrayList<>();

  @ParameterizedTest
  @CsvSource({
    "REQUIRED, 0",
    "SUPPORTS, 0",
    "NEVER, 0",
    "NESTED, 0",
    "REQUIRES_NEW, 1",
    "NOT_SUPPORTED, 1"
  })
  void onlyIndependentWorkSurvivesAFailedAttempt(Propagation propagation, int survivors) {
    Runnable work =
        () -> {
          markBoth("around " + name);
          APP.in(propagation, () -> APP.in(Propagation.SUPPORTS, () -> markBoth(name)));
          markBoth("around " + name);
          TwoDatabases.fail();
        };

    assertThatThrownBy(() -> run(work)).hasCauseInstanceOf(ArithmeticException.class);
    assertThat(marksInBoth(name)).containsExactly(survivors, survivors);
    assertThat(marksInBoth("around " + name)).containsExactly(0, 0);
  }

  @Test
  void aSwallowedErrorThatEndedOneBranchRollsTheServiceBackInBoth() {
    Runnable service =
        () -> {
          APP.mark(WEST, name);
          APP.mark(EAST, name);
          catchThrowable(() -> APP.jdbc(EAST).sql("SELECT 1 / 0").query().singleValue());
        };

    run(
        () -> {
          markBoth("kept " + name);
          assertThatThrownBy(() -> APP.in(Propagation.REQUIRED, service))
              .isInstanceOfAny(UnexpectedRollbackException.class, DataAccessException.class);
        });

    assertThat(marksInBoth(name)).containsExactly(0, 0);
    assertThat(marksInBoth("kept " + name)).containsExactly(1, 1);
  }

  @Test
  void callbacksWaitForTheAttemptAndHearItsOutcome() {
    var runs = new AtomicInteger();

    run(
        () -> {
          APP.in(Propagation.REQUIRED, this::markAndListen);
          if (runs.incrementAndGet() == 1) {
            throw new CannotAcquireLockException("a deadlock");
          }
          events.add("handler returns");
        });

    assertThat(events)
        .containsExactly("rolled back", "handler returns", "committed [1, 1]", "completed");
  }

  @Test
  void aUserTransactionIsPartOfTheAttempt() {
    UserTransaction transaction = APP.bean(UserTransaction.class);
    Runnable work =
        () -> {
          try {
            transaction.begin();
            markBoth("undone " + name);
            transaction.rollback();
            transaction.begin();
            markBoth(name);
            transaction.commit();
          } catch (Exception e) {
            throw new IllegalStateException(e);
          }
          events.add("seen " + marksInBoth(name));
        };

    run(work);

    assertThat(events).containsExactly("seen [0, 0]");
    assertThat(marksInBoth(name)).containsExactly(1, 1);
    assertThat(marksInBoth("undone " + name)).containsExactly(0, 0);
  }

  @Test
  void aTransactionThatIsLeftOpenIsRolledBackAndLeavesTheThreadClean() {
    run(
        () -> {
          markBoth("kept " + name);
          APP.bean(PlatformTransactionManager.class)
              .getTransaction(TransactionDefinition.withDefaults());
          markBoth(name);
        });

    assertThat(TransactionSynchronizationManager.getResourceMap()).isEmpty();
    assertThat(marksInBoth(name)).containsExactly(0, 0);
    assertThat(marksInBoth("kept " + name)).containsExactly(1, 1);
  }

  @Test
  void workThatNeedsATransactionNamesThePropertyThatGivesItOne(CapturedOutput log) {
    assertThatThrownBy(() -> run(this::markAndListen))
        .hasCauseInstanceOf(IllegalStateException.class);

    assertThat(log)
        .contains(
            "InnerTransactionTest#run:",
            "failed because it is in no transaction",
            "etx.single-transaction=true");
  }

  private void markAndListen() {
    markBoth(name);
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

  private void run(Runnable work) {
    APP.once().execute(name, work);
  }
}
