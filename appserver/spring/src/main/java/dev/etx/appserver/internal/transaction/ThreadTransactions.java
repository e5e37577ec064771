package dev.etx.appserver.internal.transaction;

import dev.etx.appserver.internal.attempt.TransactionResources;
import jakarta.transaction.InvalidTransactionException;
import jakarta.transaction.NotSupportedException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.UserTransaction;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Which transactions each thread is in, and the standard form of that which JTA's users ask for.
 */
@SuppressWarnings("ThreadLocalUsage") // Two applications in one JVM must not share transactions.
public final class ThreadTransactions implements TransactionManager, UserTransaction {
  private final ThreadLocal<ThreadScope> scopes = new ThreadLocal<>();
  private final ThreadLocal<Integer> timeoutSeconds = new ThreadLocal<>();
  private final Supplier<Optional<TransactionResources>> distributed;

  /** Takes the source of transactions that may span databases, which need not have one. */
  public ThreadTransactions(Supplier<Optional<TransactionResources>> distributed) {
    this.distributed = distributed;
  }

  /** The thread's scope, or an empty one that is not kept. */
  ThreadScope scope() {
    ThreadScope scope = scopes.get();
    return scope == null ? new ThreadScope(null) : scope;
  }

  /** The thread's scope, which stays until {@link #leaveIfIdle}. */
  ThreadScope enter() {
    ThreadScope scope = scope();
    scopes.set(scope);
    return scope;
  }

  void leaveIfIdle() {
    if (scope().isIdle()) {
      scopes.remove();
    }
  }

  /** Returns the scope that the thread had. */
  ThreadScope swap(ThreadScope next) {
    ThreadScope previous = scope();
    scopes.set(next);
    leaveIfIdle();
    return previous;
  }

  /** Begins a transaction, inside the thread's attempt unless something has made it independent. */
  JtaTransaction begin(boolean readOnly, int timeout) {
    return begin(new JtaTransaction(this, scope().joinedAttempt(), false, readOnly), timeout);
  }

  JtaTransaction begin(JtaTransaction transaction, int timeout) {
    transaction.setDeadline(TransactionDeadline.after(timeout));
    enter().jta = transaction;
    return transaction;
  }

  Optional<TransactionResources> distributedResources() {
    return distributed.get();
  }

  /** A connection from the pool itself, even if the thread is in an attempt. */
  Connection independentConnection(EnlistedPool pool) throws SQLException {
    return scope().attempt == null
        ? pool.plainConnection()
        : watch(pool.database(), pool.plainConnection());
  }

  Connection watch(String database, Connection independent) {
    RunningAttempt attempt = scope().attempt;
    return attempt == null ? independent : attempt.resources.watch(database, independent);
  }

  void letAttemptDown(Exception error) {
    RunningAttempt attempt = scope().attempt;
    if (attempt != null) {
      attempt.resources.letDown(error);
    }
  }

  void detach(JtaTransaction transaction) {
    if (transaction.equals(scope().jta)) {
      scope().jta = null;
      leaveIfIdle();
    }
  }

  void reattach(JtaTransaction transaction) {
    ThreadScope scope = enter();
    scope.jta = transaction;
    scope.suspendedJta.remove(transaction);
  }

  /** Puts the thread in a transaction that it is about to end. Returns what undoes that. */
  Runnable associate(JtaTransaction transaction) {
    JtaTransaction displaced = transaction.equals(scope().jta) ? null : suspend();
    reattach(transaction);
    return displaced == null ? () -> {} : () -> reattach(displaced);
  }

  /** A transaction that another thread has ended must let go of this one too. */
  private JtaTransaction requireToEnd() {
    JtaTransaction transaction = require();
    if (!transaction.isOpen()) {
      detach(transaction);
    }
    return transaction;
  }

  JtaTransaction require() {
    JtaTransaction transaction = scope().jta;
    if (transaction == null) {
      throw new IllegalStateException("This thread is in no transaction.");
    }
    return transaction;
  }

  @Override
  public void begin() throws NotSupportedException {
    if (scope().jta != null) {
      throw new NotSupportedException("This thread is already in a transaction.");
    }
    boolean own =
        scope().attempt != null && ConnectionCaller.find() == ConnectionCaller.OWN_TRANSACTION;
    begin(
        new JtaTransaction(this, own ? null : scope().joinedAttempt(), false, false),
        Objects.requireNonNullElse(timeoutSeconds.get(), 0));
  }

  @Override
  public void commit() throws RollbackException, SystemException {
    requireToEnd().commit();
  }

  @Override
  public void rollback() {
    requireToEnd().rollback();
  }

  @Override
  public void setRollbackOnly() {
    require().setRollbackOnly();
  }

  @Override
  public int getStatus() {
    JtaTransaction transaction = scope().jta;
    return transaction == null ? Status.STATUS_NO_TRANSACTION : transaction.getStatus();
  }

  @Override
  public @Nullable JtaTransaction getTransaction() {
    return scope().jta;
  }

  @Override
  public void setTransactionTimeout(int seconds) throws SystemException {
    if (seconds < 0) {
      throw new SystemException(
          "A transaction timeout of %d s is negative. Give 0 for no timeout.".formatted(seconds));
    }
    if (seconds > 0) {
      timeoutSeconds.set(seconds);
    } else {
      timeoutSeconds.remove();
    }
  }

  @Override
  public @Nullable JtaTransaction suspend() {
    JtaTransaction transaction = scope().jta;
    if (transaction != null) {
      scope().suspendedJta.add(transaction);
      detach(transaction);
    }
    return transaction;
  }

  @Override
  public void resume(@Nullable Transaction transaction) throws InvalidTransactionException {
    if (scope().jta != null) {
      throw new IllegalStateException("This thread is already in a transaction.");
    }
    if (transaction == null) {
      return; // What suspend gave a thread that was in none.
    }
    if (!(transaction instanceof JtaTransaction own) || !own.belongsTo(this) || !own.isOpen()) {
      throw new InvalidTransactionException("Only an open transaction of Etx's can be resumed.");
    }
    reattach(own);
  }
}
