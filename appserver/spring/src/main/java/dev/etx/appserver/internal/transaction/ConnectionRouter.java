package dev.etx.appserver.internal.transaction;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Set;

/** Decides where a connection that the application asks for comes from. */
public final class ConnectionRouter {
  private final ThreadTransactions threads;
  private final TransactionTracker tracker;

  public ConnectionRouter(ThreadTransactions threads, TransactionTracker tracker) {
    this.threads = threads;
    this.tracker = tracker;
  }

  /** Whether a connection for this thread would be part of an attempt. */
  public boolean isInAttempt() {
    return threads.scope().joinedAttempt() != null;
  }

  public Connection connection(EnlistedPool pool) throws SQLException {
    ThreadScope scope = threads.scope();
    if (scope.isIdle()) {
      return pool.plainConnection();
    }
    tracker.prune(scope);
    try {
      return route(scope, pool);
    } catch (SQLException e) {
      threads.letAttemptDown(e);
      throw e;
    }
  }

  private Connection route(ThreadScope scope, EnlistedPool pool) throws SQLException {
    ManagedTransaction latest = scope.managed.peek();
    if (latest != null && latest.beginning) {
      return forManager(scope, latest, pool);
    }
    ConnectionCaller caller = ConnectionCaller.find();
    if (caller == ConnectionCaller.OWN_TRANSACTION
        || (caller == ConnectionCaller.LAZY
            && ConnectionCaller.isInForeignTransaction(scope.managed))) {
      if (scope.attempt != null) {
        scope.attempt.hasServedForeignManager = true;
      }
      return threads.independentConnection(pool);
    }
    for (ManagedTransaction transaction : scope.managed) {
      if (transaction.isCurrent()) {
        Set<? extends EnlistedPool> pools = transaction.source.pools();
        if (caller == ConnectionCaller.LAZY
            && pools.contains(pool)
            && (transaction.taken.isEmpty() || transaction.awaitsLazyConnection())) {
          return forManager(scope, transaction, pool);
        }
        if (transaction.taken.contains(pool) || pools.equals(Set.of(pool))) {
          return JoinedConnection.of(
              requireNonNull(transaction.holder).getConnection(), transaction::doom);
        }
      }
    }
    return scope.jta == null
        ? fresh(scope, pool)
        : JoinedConnection.of(scope.jta.connection(pool), scope.jta::markRollbackOnly);
  }

  private Connection forManager(
      ThreadScope scope, ManagedTransaction transaction, EnlistedPool pool) throws SQLException {
    transaction.taken.add(pool);
    return scope.jta == null
        ? fresh(scope, pool)
        : JoinedConnection.nested(scope.jta.connection(pool));
  }

  private Connection fresh(ThreadScope scope, EnlistedPool pool) throws SQLException {
    RunningAttempt attempt = scope.joinedAttempt();
    if (attempt == null) {
      return threads.independentConnection(pool);
    }
    Connection connection = attempt.resources.newConnection(pool.database(), pool.autoCommits());
    // Pools that differ only in this share a branch.
    if (pool.isolation() > 0) {
      connection.setTransactionIsolation(pool.isolation());
    }
    return connection;
  }
}
