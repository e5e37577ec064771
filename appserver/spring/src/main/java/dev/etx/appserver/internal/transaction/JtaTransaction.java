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
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import javax.transaction.xa.XAResource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.transaction.TransactionTimedOutException;

/** One transaction of one thread: an attempt, or a plain transaction. */
public final class JtaTransaction implements Transaction {
  private static final Logger LOG = LoggerFactory.getLogger(JtaTransaction.class);

  private final ThreadTransactions manager;
  private final boolean attempt;
  private final boolean readOnly;
  private final EnlistedConnections enlistment = new EnlistedConnections();
  private final Map<String, DataSource> pools = new HashMap<>();
  private final List<Synchronization> synchronizations = new ArrayList<>();
  private @Nullable TransactionResources resources;
  private @Nullable TransactionDeadline deadline;
  private int status = Status.STATUS_ACTIVE;

  /** Takes an attempt's resources. A plain transaction gets its own when it first needs some. */
  JtaTransaction(
      ThreadTransactions manager, @Nullable TransactionResources attempt, boolean readOnly) {
    this.manager = manager;
    this.resources = attempt;
    this.attempt = attempt != null;
    this.readOnly = readOnly;
  }

  Connection connection(EnlistingDataSource source) throws SQLException {
    pools.put(source.database(), source.pool());
    if (resources == null) {
      resources = manager.plainResources(name -> requireNonNull(pools.get(name)), readOnly);
    }
    Connection connection;
    try {
      connection = enlistment.connection(source.database(), resources);
    } catch (SQLException e) {
      if (enlistment.has(source.database())) {
        // It joined without the isolation or the savepoints that were promised.
        setRollbackOnly();
      }
      throw e;
    }
    if (deadline == null) {
      return connection;
    }
    // Whoever allows a transaction this long does not want etx.network-timeout to end it sooner.
    int patienceMillis = connection.getNetworkTimeout();
    long neededMillis = TimeUnit.SECONDS.toMillis(deadline.seconds() + 1L);
    if (patienceMillis > 0 && patienceMillis < neededMillis) {
      connection.setNetworkTimeout(Runnable::run, (int) Math.min(neededMillis, Integer.MAX_VALUE));
    }
    return ConnectionHandles.timed(connection, this::secondsLeft);
  }

  EnlistedConnections enlistment() {
    return enlistment;
  }

  boolean isAttempt() {
    return attempt;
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
      setRollbackOnly();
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
    try {
      secondsLeft();
      // A flush may register more.
      for (int i = 0; i < synchronizations.size() && status == Status.STATUS_ACTIVE; i++) {
        synchronizations.get(i).beforeCompletion();
      }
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
    requirePlain();
    requireOpen();
    try {
      complete();
    } catch (NotCommittedException | RuntimeException e) {
      if (status == Status.STATUS_ROLLEDBACK) {
        throw (RollbackException) new RollbackException(e.getMessage()).initCause(e);
      }
      throw (SystemException) new SystemException(e.getMessage()).initCause(e);
    }
  }

  @Override
  public void rollback() {
    requirePlain();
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
    if (status == Status.STATUS_ACTIVE) {
      status = Status.STATUS_MARKED_ROLLBACK;
    }
  }

  @Override
  public int getStatus() {
    return status;
  }

  @Override
  public void registerSynchronization(Synchronization synchronization) {
    requireOpen();
    synchronizations.add(synchronization);
  }

  @Override
  public boolean enlistResource(XAResource resource) throws SystemException {
    throw new SystemException(
        "Etx cannot enlist "
            + resource.getClass().getName()
            + ": its transactions span only the databases in etx.databases.");
  }

  @Override
  public boolean delistResource(XAResource resource, int flag) {
    return false;
  }

  boolean isOpen() {
    return status == Status.STATUS_ACTIVE || status == Status.STATUS_MARKED_ROLLBACK;
  }

  private void requirePlain() {
    if (attempt) {
      throw new SecurityException(
          "A handler cannot end its attempt's transaction. Return to commit; to roll back, throw"
              + " or mark it rollback-only.");
    }
  }

  private void requireOpen() {
    if (!isOpen()) {
      throw new IllegalStateException("The transaction is over.");
    }
  }

  private void end(int outcome) {
    status = outcome;
    manager.detach(this);
    for (Synchronization synchronization : synchronizations) {
      try {
        synchronization.afterCompletion(outcome);
      } catch (RuntimeException e) {
        LOG.error("a synchronization failed after its transaction had ended", e);
      }
    }
  }
}
