package dev.etx.appserver.internal.transaction;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.marks;
import static dev.etx.appserver.internal.transaction.TwoDatabases.APP;
import static dev.etx.appserver.internal.transaction.TwoDatabases.markBoth;
import static dev.etx.appserver.internal.transaction.TwoDatabases.marksInBoth;
import static dev.etx.appserver.internal.transaction.TwoDatabases.setting;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.boot.fixture.Servers;
import jakarta.transaction.UserTransaction;
import java.util.UUID;
import java.util.function.Consumer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.TransactionTimedOutException;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionCallback;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionTemplate;

/** With one database a plain transaction never meets the protocol; with two it has branches. */
class PlainTransactionTest {
  @AutoClose private static final Application SINGLE = Application.on(EAST).start();

  private final String name = UUID.randomUUID().toString();

  private static Application with(int databases) {
    return databases == 1 ? SINGLE : APP;
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void outsideATransactionEachStatementCommits(int databases) {
    with(databases).mark(EAST, name);

    assertThat(marks(EAST, name)).isEqualTo(1);
    assertThat(setting(with(databases), "lock_timeout")).isEqualTo("0");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aTransactionCommitsAtItsEndOrRollsBack(int databases) {
    Application app = with(databases);
    app.in(
        Propagation.REQUIRED,
        () -> {
          app.mark(EAST, name);
          assertThat(marks(EAST, name)).isZero();
        });
    Runnable failing =
        () -> {
          app.mark(EAST, name);
          TwoDatabases.fail();
        };

    assertThatThrownBy(() -> app.in(Propagation.REQUIRED, failing))
        .isInstanceOf(ArithmeticException.class);
    assertThat(marks(EAST, name)).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void isolationAndReadOnlyApplyAndDoNotOutliveTheTransaction(int databases) {
    Application app = with(databases);
    TransactionTemplate template = app.template(Propagation.REQUIRED);
    TransactionCallback<String> terms =
        status -> setting(app, "transaction_isolation") + setting(app, "transaction_read_only");

    template.setIsolationLevel(TransactionDefinition.ISOLATION_SERIALIZABLE);
    assertThat(template.execute(terms)).isEqualTo("serializableoff");
    template.setReadOnly(true);
    assertThat(template.execute(terms)).isEqualTo("serializableon");
    assertThat(app.template(Propagation.REQUIRED).execute(terms)).isEqualTo("read committedoff");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aTimeoutCancelsAStatementAndRollsBack(int databases) {
    Application app = with(databases);
    TransactionTemplate template = app.template(Propagation.REQUIRED);
    template.setTimeout(1);
    Consumer<TransactionStatus> slow =
        status -> {
          app.mark(EAST, name);
          app.jdbc(EAST).sql("SELECT pg_sleep(20)").query().rowSet();
        };

    assertThatThrownBy(() -> template.executeWithoutResult(slow))
        .isInstanceOfAny(DataAccessException.class, TransactionTimedOutException.class);
    assertThat(marks(EAST, name)).isZero();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2})
  void aConstraintThatFailsAtCommitIsTranslated(int databases) {
    Application app = with(databases);

    assertThatThrownBy(
            () -> app.in(Propagation.REQUIRED, () -> TwoDatabases.breakDeferredConstraint(app)))
        .isInstanceOf(DataIntegrityViolationException.class);
  }

  @Test
  void aBeforeCommitCallbackThatThrowsLeavesNoTransactionOnTheThread() {
    Application app = APP;
    Runnable work =
        () -> {
          app.mark(EAST, name);
          TransactionSynchronizationManager.registerSynchronization(
              new TransactionSynchronization() {
                @Override
                public void beforeCommit(boolean readOnly) {
                  throw new UnexpectedRollbackException("from an inner transaction");
                }
              });
        };
    assertThatThrownBy(() -> app.in(Propagation.REQUIRED, work))
        .isInstanceOf(UnexpectedRollbackException.class);

    app.mark(EAST, name);
    assertThat(marks(EAST, name)).isEqualTo(1);
  }

  @Test
  void aTransactionOverTwoDatabasesCommitsInBothOrNeither() {
    APP.in(Propagation.REQUIRED, () -> markBoth(name));
    Runnable rejectedByOne =
        () -> {
          APP.mark(Servers.WEST, name);
          APP.mark(EAST, name);
          TwoDatabases.breakDeferredConstraint(APP);
        };

    assertThatThrownBy(() -> APP.in(Propagation.REQUIRED, rejectedByOne))
        .isInstanceOf(UnexpectedRollbackException.class);
    assertThat(marksInBoth(name)).containsExactly(1, 1);
    assertThat(Servers.WEST.preparedBranches()).isEmpty();
  }

  @Test
  void codeWrittenForJtaKeepsItsUserTransaction() throws Exception {
    UserTransaction transaction = APP.bean(UserTransaction.class);
    transaction.begin();
    markBoth(name);
    transaction.rollback();
    transaction.begin();
    markBoth(name);
    transaction.commit();

    assertThat(marksInBoth(name)).containsExactly(1, 1);
  }
}
