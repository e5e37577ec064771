package dev.etx.appserver.internal.transaction;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.jdbc.DatabaseException;
import dev.etx.appserver.internal.port.DatabaseFault;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.Set;
import org.jspecify.annotations.Nullable;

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
      threads.letAttemptDown(e instanceof DatabaseException known ? known.fault() : faultOf(e));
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
      return threads.independentConnection(pool);
    }
    for (ManagedTransaction transaction : scope.managed) {
      if (transaction.isCurrent()) {
        Set<? extends EnlistedPool> pools = transaction.source.pools();
        if (transaction.taken.isEmpty()
            && caller == ConnectionCaller.LAZY
            && pools.contains(pool)) {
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
    return attempt == null
        ? threads.independentConnection(pool)
        : attempt.resources.newConnection(pool.database(), pool.autoCommits());
  }

  private static @Nullable DatabaseFault faultOf(SQLException e) {
    boolean unreachable = e.getSQLState() != null && e.getSQLState().startsWith("08");
    return unreachable || e instanceof SQLTransientConnectionException ? DatabaseFault.DOWN : null;
  }
}
