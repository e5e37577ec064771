package dev.etx.appserver.internal.transaction;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.attempt.NotCommittedException;
import dev.etx.appserver.internal.jdbc.DatabaseException;
import jakarta.transaction.Status;
import java.sql.SQLException;
import java.util.Optional;
import java.util.Set;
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
 * The transaction manager of an application whose transactions span databases, or that is written
 * for JTA.
 *
 * <p>With etx.single-transaction it also makes each attempt one transaction. The outermost
 * {@code @Transactional} method in that keeps its isolation, its timeout and the flush at its end.
 */
@SuppressWarnings({"serial", "ThreadLocalUsage"})
public final class EtxTransactionManager extends JtaTransactionManager {
  private final transient ThreadTransactions transactions;
  private final transient TransactionTracker tracker;
  private final transient PersistenceContexts contexts;
  private final transient ManagedSource source = new ManagedSource(this, null, Set.of());
  private final transient ThreadLocal<Outermost> outermost = new ThreadLocal<>();

  private record Outermost(
      TransactionStatus status, @Nullable TransactionDeadline attemptDeadline) {}

  private static final class AttemptDefinition extends DefaultTransactionDefinition {
    AttemptDefinition() {
      setName("exactly-once attempt");
    }
  }

  public EtxTransactionManager(
      ThreadTransactions transactions, TransactionTracker tracker, PersistenceContexts contexts) {
    super(transactions, transactions);
    this.transactions = transactions;
    this.tracker = tracker;
    this.contexts = contexts;
    setTransactionSynchronizationRegistry(new SynchronizationRegistry(transactions));
  }

  /** Runs the thread's attempt as one transaction, which commits if the work returns true. */
  void runAsOne(BooleanSupplier work) {
    TransactionStatus status = getTransaction(new AttemptDefinition());
    Runnable restoreContexts = () -> {};
    try {
      restoreContexts = contexts.openFresh();
      if (work.getAsBoolean()) {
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
    int timeout = determineTimeout(definition);
    if (definition instanceof AttemptDefinition) {
      transactions.begin(
          new JtaTransaction(transactions, transactions.scope().attempt, true, false), timeout);
      return;
    }
    tracker.beginning(source, transaction, definition);
    isolate(transactions.begin(definition.isReadOnly(), timeout), definition);
    tracker.begun(transaction);
  }

  @Override
  protected void prepareSynchronization(
      DefaultTransactionStatus status, TransactionDefinition definition) {
    super.prepareSynchronization(status, definition);
    tracker.entered(source, status, definition);
    JtaTransaction transaction = transactions.getTransaction();
    if (transaction == null || definition instanceof AttemptDefinition) {
      return;
    }
    if (status.isNewTransaction()) {
      joinBoundContexts(status);
    } else if (transaction.isWholeAttempt() && outermost.get() == null) {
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
      transactions.letAttemptDown(e);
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
    } finally {
      tracker.completed(
          status.getTransaction(), transaction.getStatus() == Status.STATUS_COMMITTED);
    }
  }

  @Override
  protected void doRollback(DefaultTransactionStatus status) {
    abortIfOpen();
    tracker.completed(status.getTransaction(), false);
  }

  /** Spring neither commits nor rolls back if a before-commit callback throws one of its own. */
  @Override
  protected void doCleanupAfterCompletion(Object transaction) {
    abortIfOpen();
    tracker.ended(transaction);
  }

  private void abortIfOpen() {
    JtaTransaction transaction = transactions.getTransaction();
    if (transaction != null) {
      transaction.abort();
    }
  }

  private void joinBoundContexts(DefaultTransactionStatus status) {
    try {
      contexts.joinBound();
    } catch (RuntimeException e) {
      abortIfOpen();
      TransactionSynchronizationManager.clear();
      tracker.ended(status.getTransaction());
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

  static RuntimeException translate(NotCommittedException e) {
    String message = requireNonNull(e.getMessage());
    if (!e.isRolledBack()) {
      return new TransactionSystemException(message, e);
    }
    Throwable cause = e.getCause();
    while (cause instanceof DatabaseException && cause.getCause() instanceof SQLException) {
      cause = cause.getCause();
    }
    DataAccessException known =
        e.isRefused() && cause instanceof SQLException refusal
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
