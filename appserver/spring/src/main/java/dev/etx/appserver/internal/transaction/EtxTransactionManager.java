package dev.etx.appserver.internal.transaction;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.attempt.NotCommittedException;
import dev.etx.appserver.internal.attempt.TransactionResources;
import dev.etx.appserver.internal.attempt.TransactionScope;
import dev.etx.appserver.internal.jdbc.DatabaseException;
import dev.etx.appserver.internal.port.DatabaseFault;
import jakarta.transaction.Status;
import java.sql.SQLException;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.ConcurrencyFailureException;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.support.SQLExceptionSubclassTranslator;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.IllegalTransactionStateException;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.TransactionTimedOutException;
import org.springframework.transaction.UnexpectedRollbackException;
import org.springframework.transaction.jta.JtaTransactionManager;
import org.springframework.transaction.support.DefaultTransactionDefinition;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionSynchronizationUtils;

/**
 * The application's transaction manager. An attempt is a Spring transaction like any other, so
 * synchronizations, listeners and propagation need nothing special.
 *
 * <p>The outermost {@code @Transactional} method inside an attempt had a transaction of its own
 * before the application used Etx. It keeps its isolation, its timeout and the flush at its end.
 */
@SuppressWarnings({"serial", "ThreadLocalUsage"})
public final class EtxTransactionManager extends JtaTransactionManager implements TransactionScope {
  private final transient ThreadTransactions transactions;
  private final transient PersistenceContexts contexts;
  private final transient ThreadLocal<Outermost> outermost = new ThreadLocal<>();

  private record Outermost(
      TransactionStatus status, @Nullable TransactionDeadline attemptDeadline) {}

  private static final class AttemptDefinition extends DefaultTransactionDefinition {
    private final transient TransactionResources resources;

    AttemptDefinition(TransactionResources resources) {
      super(PROPAGATION_REQUIRES_NEW);
      this.resources = resources;
      setName("exactly-once attempt");
    }
  }

  public EtxTransactionManager(ThreadTransactions transactions, PersistenceContexts contexts) {
    super(transactions, transactions);
    this.transactions = transactions;
    this.contexts = contexts;
    setAutodetectTransactionSynchronizationRegistry(false);
  }

  @Override
  public void run(TransactionResources resources, BooleanSupplier work) {
    TransactionStatus status = getTransaction(new AttemptDefinition(resources));
    Runnable restoreContexts = () -> {};
    try {
      restoreContexts = contexts.openFresh();
      if (transactions.handle(resources, work)) {
        commit(status);
      }
    } finally {
      outermost.remove();
      try {
        if (!status.isCompleted()) {
          rollback(status);
        }
      } finally {
        restoreContexts.run();
      }
    }
  }

  @Override
  public boolean isActive() {
    return transactions.isHandling();
  }

  @Override
  protected Object doGetTransaction() {
    return new NestingTransactionObject(transactions);
  }

  @Override
  protected boolean useSavepointForNestedTransaction() {
    return true;
  }

  @Override
  protected boolean shouldCommitOnGlobalRollbackOnly() {
    return false;
  }

  @Override
  protected void doBegin(Object transaction, TransactionDefinition definition) {
    TransactionResources attempt =
        definition instanceof AttemptDefinition own ? own.resources : null;
    isolate(
        transactions.begin(attempt, definition.isReadOnly(), determineTimeout(definition)),
        definition);
  }

  @Override
  protected void prepareSynchronization(
      DefaultTransactionStatus status, TransactionDefinition definition) {
    super.prepareSynchronization(status, definition);
    JtaTransaction transaction = transactions.getTransaction();
    if (transaction == null || definition instanceof AttemptDefinition) {
      return;
    }
    if (status.isNewTransaction()) {
      joinBoundContexts();
    } else if (transaction.isAttempt() && outermost.get() == null) {
      isolate(transaction, definition);
      outermost.set(new Outermost(status, transaction.deadline()));
      if (definition.getTimeout() > 0) {
        transaction.setDeadline(TransactionDeadline.after(definition.getTimeout()));
      }
    }
  }

  @Override
  protected void prepareForCommit(DefaultTransactionStatus status) {
    if (!isOutermost(status)) {
      return;
    }
    JtaTransaction transaction = transactions.require();
    try {
      transaction.secondsLeft();
      if (!status.isReadOnly()) {
        TransactionSynchronizationUtils.triggerFlush();
      }
    } catch (ConcurrencyFailureException e) {
      transactions.letAttemptDown(DatabaseFault.TRANSIENT);
      throw e;
    } finally {
      leaveOutermost();
    }
  }

  @Override
  protected void doSetRollbackOnly(DefaultTransactionStatus status) {
    if (isOutermost(status)) {
      leaveOutermost();
    }
    super.doSetRollbackOnly(status);
  }

  @Override
  protected void doCommit(DefaultTransactionStatus status) {
    JtaTransaction transaction = transactions.require();
    try {
      transaction.complete();
    } catch (NotCommittedException e) {
      throw translate(e);
    } catch (TransactionTimedOutException e) {
      throw new UnexpectedRollbackException(requireNonNull(e.getMessage()), e);
    } catch (RuntimeException e) {
      throw transaction.getStatus() == Status.STATUS_ROLLEDBACK
          ? contexts.translate(e)
          : new TransactionSystemException("The commit failed, and its outcome is unknown.", e);
    }
  }

  @Override
  protected void doRollback(DefaultTransactionStatus status) {
    abortIfOpen();
  }

  /** Spring neither commits nor rolls back if a before-commit callback throws one of its own. */
  @Override
  protected void doCleanupAfterCompletion(Object transaction) {
    abortIfOpen();
  }

  private void abortIfOpen() {
    JtaTransaction transaction = transactions.getTransaction();
    if (transaction != null) {
      transaction.abort();
    }
  }

  private void joinBoundContexts() {
    try {
      contexts.joinBound();
    } catch (RuntimeException e) {
      abortIfOpen();
      TransactionSynchronizationManager.clear();
      throw new CannotCreateTransactionException("An open entity manager could not join.", e);
    }
  }

  private boolean isOutermost(DefaultTransactionStatus status) {
    Outermost entered = outermost.get();
    return entered != null && entered.status() == status;
  }

  private void leaveOutermost() {
    transactions.require().setDeadline(requireNonNull(outermost.get()).attemptDeadline());
    outermost.remove();
  }

  private static RuntimeException translate(NotCommittedException e) {
    String message = requireNonNull(e.getMessage());
    if (!e.isRolledBack()) {
      return new TransactionSystemException(message, e);
    }
    Throwable cause = e.getCause();
    while (cause instanceof DatabaseException && cause.getCause() instanceof SQLException) {
      cause = cause.getCause();
    }
    DataAccessException known =
        cause instanceof SQLException refusal
            ? new SQLExceptionSubclassTranslator().translate("commit", null, refusal)
            : null;
    return known == null ? new UnexpectedRollbackException(message, e) : known;
  }

  private static void isolate(JtaTransaction transaction, TransactionDefinition definition) {
    Optional<String> weaker;
    try {
      weaker = transaction.enlistment().isolate(definition.getIsolationLevel());
    } catch (SQLException e) {
      throw new CannotCreateTransactionException("A database did not tell its isolation.", e);
    }
    if (weaker.isPresent()) {
      throw new IllegalTransactionStateException(
          ("%s asks for more isolation than this request has already used in database %s. Put that"
                  + " @Transactional(isolation = ...) on the handler, or call it first.")
              .formatted(definition.getName(), weaker.get()));
    }
  }
}
