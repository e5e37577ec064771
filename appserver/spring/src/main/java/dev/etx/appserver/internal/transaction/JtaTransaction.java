package dev.etx.appserver.internal.transaction;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.attempt.NotCommittedException;
import dev.etx.appserver.internal.attempt.TransactionResources;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntConsumer;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.transaction.TransactionTimedOutException;
import org.springframework.transaction.support.TransactionSynchronization;

/** One transaction of Etx's manager: a plain one, one inside an attempt, or a whole attempt. */
public final class JtaTransaction implements Transaction {
  private static final Logger LOG = LoggerFactory.getLogger(JtaTransaction.class);

  /** JTA's outcomes, by the numbers that {@link TransactionSynchronization} has for them. */
  private static final List<Integer> STATUSES =
      List.of(Status.STATUS_COMMITTED, Status.STATUS_ROLLEDBACK, Status.STATUS_UNKNOWN);

  private final ThreadTransactions manager;
  private final @Nullable RunningAttempt attempt;
  private final boolean whole;
  private final boolean readOnly;
  private final EnlistedConnections enlistment = new EnlistedConnections();
  private final Map<String, EnlistedPool> pools = new HashMap<>();
  private final Synchronizations synchronizations = new Synchronizations();
  private final Map<Object, @Nullable Object> registered = new HashMap<>();
  private final Object key = new Object();
  private final List<IntConsumer> afterwards = new ArrayList<>();
  private @Nullable TransactionResources resources;
  private @Nullable TransactionDeadline deadline;
  private volatile int status = Status.STATUS_ACTIVE;
  private boolean completing;

  /**
   * It gets its resources when it first needs some.
   *
   * @param attempt the one that it is part of
   * @param whole it is all of that attempt, as with etx.single-transaction
   */
  JtaTransaction(
      ThreadTransactions manager,
      @Nullable RunningAttempt attempt,
      boolean whole,
      boolean readOnly) {
    this.manager = manager;
    this.attempt = attempt;
    this.whole = whole;
    this.readOnly = readOnly;
    this.resources = whole ? requireNonNull(attempt).resources : null;
  }

  Connection connection(EnlistedPool pool) throws SQLException {
    String database = pool.database();
    pools.put(database, pool);
    if (resources == null) {
      resources = newResources();
    }
    TransactionResources source = resources;
    boolean besideAttempt = attempt == null && !(source instanceof LocalResources);
    Connection connection;
    try {
      connection =
          enlistment.connection(
              database,
              name ->
                  besideAttempt
                      ? manager.watch(name, source.connection(name))
                      : source.connection(name));
    } catch (SQLException e) {
      if (enlistment.has(database)) {
        // It joined without the isolation or the savepoints that were promised.
        markRollbackOnly();
      }
      throw e;
    }
    return deadline == null ? connection : JoinedConnection.timed(connection, this::secondsLeft);
  }

  private TransactionResources newResources() {
    RunningAttempt around = attempt;
    if (around != null) {
      return new LocalResources(
          name -> around.resources.newConnection(name, false), readOnly, true);
    }
    return (readOnly ? Optional.<TransactionResources>empty() : manager.distributedResources())
        .orElseGet(
            () ->
                new LocalResources(
                    name -> manager.independentConnection(requireNonNull(pools.get(name))),
                    readOnly,
                    false));
  }

  @Nullable RunningAttempt attempt() {
    return attempt;
  }

  /** The callback gets the real outcome as a status of {@link TransactionSynchronization}. */
  void afterwards(IntConsumer callback) {
    afterwards.add(callback);
  }

  /** Stands for this transaction in a map, and gives no hold on it. */
  Object key() {
    return key;
  }

  /** What users of the synchronization registry keep with this transaction. */
  Map<Object, @Nullable Object> registered() {
    return registered;
  }

  boolean belongsTo(ThreadTransactions candidate) {
    return manager.equals(candidate);
  }

  EnlistedConnections enlistment() {
    return enlistment;
  }

  boolean isWholeAttempt() {
    return whole;
  }

  /** Whether something, in practice a persistence context, keeps state outside the databases. */
  boolean isSynchronized() {
    return !synchronizations.isEmpty();
  }

  @Nullable TransactionDeadline deadline() {
    return deadline;
  }

  void setDeadline(@Nullable TransactionDeadline deadline) {
    this.deadline = deadline;
  }

  /** The seconds that a statement may take, or zero for any. Throws if the time is up. */
  int secondsLeft() {
    if (deadline == null) {
      return 0;
    }
    int seconds = deadline.secondsLeft();
    if (seconds <= 0) {
      markRollbackOnly();
      throw new TransactionTimedOutException(
          "The transaction ran past its timeout of " + deadline.seconds() + " s.");
    }
    return seconds;
  }

  /** After a rollback to a savepoint from before the mark. */
  void clearRollbackOnly() {
    status = Status.STATUS_ACTIVE;
  }

  /** Commits. What a synchronization throws is thrown on, after a rollback. */
  void complete() throws NotCommittedException {
    requireOpen();
    completing = true;
    try {
      secondsLeft();
      synchronizations.beforeCompletion(() -> status == Status.STATUS_ACTIVE);
    } catch (RuntimeException | Error e) {
      abort();
      throw e;
    }
    if (status != Status.STATUS_ACTIVE) {
      abort();
      throw NotCommittedException.rolledBack("it was marked rollback-only.", null);
    }
    status = Status.STATUS_COMMITTING;
    int outcome = Status.STATUS_UNKNOWN;
    try {
      if (resources != null) {
        resources.commit();
      }
      outcome = Status.STATUS_COMMITTED;
    } catch (NotCommittedException e) {
      outcome = e.isRolledBack() ? Status.STATUS_ROLLEDBACK : Status.STATUS_UNKNOWN;
      throw e;
    } finally {
      end(outcome);
    }
  }

  @Override
  public void commit() throws RollbackException, SystemException {
    requireEndable();
    Runnable restoreThread = manager.associate(this);
    try {
      complete();
    } catch (NotCommittedException | RuntimeException e) {
      if (status == Status.STATUS_ROLLEDBACK) {
        throw (RollbackException) new RollbackException(e.getMessage()).initCause(e);
      }
      throw (SystemException) new SystemException(e.getMessage()).initCause(e);
    } finally {
      restoreThread.run();
    }
  }

  @Override
  public void rollback() {
    requireEndable();
    abort();
  }

  void abort() {
    requireOpen();
    status = Status.STATUS_ROLLING_BACK;
    try {
      if (resources != null) {
        resources.rollback();
      }
    } finally {
      end(Status.STATUS_ROLLEDBACK);
    }
  }

  @Override
  public void setRollbackOnly() {
    requireOpen();
    markRollbackOnly();
  }

  /** Does nothing once the transaction is over, since a connection may outlive it. */
  void markRollbackOnly() {
    if (status == Status.STATUS_ACTIVE) {
      status = Status.STATUS_MARKED_ROLLBACK;
    }
  }

  @Override
  public int getStatus() {
    return status;
  }

  @Override
  public void registerSynchronization(Synchronization synchronization) throws RollbackException {
    requireCommittable();
    synchronizations.add(synchronization);
  }

  /** JTA allows this in a transaction that is marked rollback-only, and Spring relies on that. */
  void registerInterposed(Synchronization synchronization) {
    requireOpen();
    synchronizations.interpose(synchronization);
  }

  @Override
  public boolean enlistResource(XAResource resource) throws RollbackException, SystemException {
    requireCommittable();
    throw new SystemException(
        "Etx cannot enlist "
            + resource.getClass().getName()
            + ": its transactions span only the databases in etx.databases.");
  }

  @Override
  public boolean delistResource(XAResource resource, int flag) {
    requireOpen();
    return false;
  }

  boolean isOpen() {
    return status == Status.STATUS_ACTIVE || status == Status.STATUS_MARKED_ROLLBACK;
  }

  private void requireEndable() {
    if (whole) {
      throw new SecurityException(
          "A handler cannot end its attempt's transaction. Return to commit; to roll back, throw"
              + " or mark it rollback-only.");
    }
    requireOpen();
    if (completing) {
      throw new IllegalStateException(
          "The transaction is already committing. To roll it back from a synchronization, throw or"
              + " mark it rollback-only.");
    }
  }

  private void requireCommittable() throws RollbackException {
    requireOpen();
    if (status == Status.STATUS_MARKED_ROLLBACK) {
      throw new RollbackException(
          "The transaction is marked rollback-only, so nothing can join it.");
    }
  }

  void requireOpen() {
    if (!isOpen()) {
      throw new IllegalStateException("The transaction is over.");
    }
  }

  private void end(int outcome) {
    status = outcome;
    manager.detach(this);
    List<IntConsumer> callbacks = new ArrayList<>();
    boolean provisional = attempt != null && !whole && outcome == Status.STATUS_COMMITTED;
    for (Synchronization synchronization : synchronizations.inOrderOfAfterCompletion()) {
      if (provisional && !DeferredCallbacks.isCleanUp(synchronization)) {
        callbacks.add(real -> tell(synchronization, STATUSES.get(real)));
      } else {
        tell(synchronization, outcome);
      }
    }
    callbacks.addAll(afterwards);
    if (provisional) {
      callbacks.forEach(requireNonNull(attempt)::onCompletion);
    } else {
      callbacks.forEach(callback -> callback.accept(STATUSES.indexOf(outcome)));
    }
  }

  private static void tell(Synchronization synchronization, int outcome) {
    try {
      synchronization.afterCompletion(outcome);
    } catch (RuntimeException e) {
      LOG.error("a synchronization failed after its transaction had ended", e);
    }
  }
}
