package dev.etx.appserver.internal.transaction;

import static java.util.Objects.requireNonNull;

import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.DefaultTransactionStatus;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Hears of each step that the application's transaction managers take. It so knows which
 * transaction a connection is for, and whether that is part of an attempt.
 */
public final class TransactionTracker {
  private final ThreadTransactions threads;
  private final PersistenceContexts contexts;

  public TransactionTracker(ThreadTransactions threads, PersistenceContexts contexts) {
    this.threads = threads;
    this.contexts = contexts;
  }

  /** Before a manager begins. It calls {@link #begun} next, or {@link #ended} if it fails. */
  public void beginning(ManagedSource source, Object identity, TransactionDefinition definition) {
    boolean independent =
        definition.getPropagationBehavior() == TransactionDefinition.PROPAGATION_REQUIRES_NEW;
    ManagedTransaction transaction = push(source, identity, independent);
    ThreadScope scope = threads.scope();
    if (scope.attempt != null && scope.attempt.hasServedForeignManager) {
      leaveOrEnterAttempt();
    }
    if (scope.jta != null || scope.joinedAttempt() != null) {
      transaction.callbacks = new DeferredCallbacks();
    }
  }

  public void begun(Object identity) {
    ManagedTransaction transaction = find(identity);
    if (transaction != null) {
      transaction.beginning = false;
      DataSource key = transaction.source.dataSource();
      if (key != null
          && TransactionSynchronizationManager.getResource(key)
              instanceof ConnectionHolder holder) {
        transaction.holder = holder;
      }
    }
  }

  /** After a manager has entered any scope, whether that has a transaction or not. */
  public void entered(
      ManagedSource source, DefaultTransactionStatus status, TransactionDefinition definition) {
    if (status.isNewTransaction()) {
      ManagedTransaction transaction = find(status.getTransaction());
      if (transaction != null) {
        transaction.status = status;
      }
    } else if (definition.getPropagationBehavior()
            == TransactionDefinition.PROPAGATION_NOT_SUPPORTED
        // Otherwise its connection would stay bound for the scope around it.
        && (status.isNewSynchronization()
            || !TransactionSynchronizationManager.isSynchronizationActive())) {
      ManagedTransaction none = push(source, status, true);
      none.beginning = false;
      none.status = status;
      // Spring reports the end of any other such scope by its status alone.
      if (status.isNewSynchronization()) {
        TransactionSynchronizationManager.registerSynchronization(
            new TransactionSynchronization() {
              @Override
              public void afterCompletion(int outcome) {
                ended(status);
              }
            });
      }
    }
  }

  /** After a manager's commit or rollback, and before its callbacks. */
  public void completed(Object identity, boolean committed) {
    ManagedTransaction transaction = find(identity);
    if (transaction == null) {
      return;
    }
    transaction.completed = true;
    ThreadScope scope = threads.scope();
    if (transaction.callbacks == null) {
      return;
    }
    if (committed) {
      transaction.callbacks.takeCallbacks();
    } else if (scope.jta != null) {
      scope.jta.markRollbackOnly();
    } else if (scope.attempt != null) {
      scope.attempt.entities.forget();
    }
  }

  /** Before a manager cleans up. Callbacks that wait may still load through its entity manager. */
  public void cleaningUp(Object identity) {
    ManagedTransaction transaction = find(identity);
    if (transaction != null && transaction.callbacks != null && !transaction.callbacks.isEmpty()) {
      contexts
          .keepOpen(transaction.source.manager(), identity)
          .ifPresent(transaction.callbacks::keep);
    }
  }

  /** After a manager has cleaned up. */
  public void ended(Object identity) {
    ManagedTransaction transaction = find(identity);
    if (transaction != null) {
      pop(transaction);
    }
  }

  /** Forgets the scopes that have ended unannounced. */
  void prune(ThreadScope scope) {
    for (ManagedTransaction top = scope.managed.peek();
        top != null && top.identity instanceof TransactionStatus && top.isOver();
        top = scope.managed.peek()) {
      pop(top);
    }
  }

  private ManagedTransaction push(ManagedSource source, Object identity, boolean independent) {
    prune(threads.scope());
    var transaction = new ManagedTransaction(identity, source, independent);
    if (independent) {
      transaction.suspended = threads.suspend();
      leaveOrEnterAttempt();
    }
    threads.enter().managed.push(transaction);
    return transaction;
  }

  private void pop(ManagedTransaction transaction) {
    ThreadScope scope = threads.scope();
    scope.managed.remove(transaction);
    if (transaction.independent) {
      leaveOrEnterAttempt();
    }
    if (transaction.suspended instanceof JtaTransaction suspended) {
      threads.reattach(suspended);
    }
    DeferredCallbacks callbacks = transaction.callbacks;
    if (callbacks != null && !callbacks.isEmpty()) {
      callbacks.takeResources();
      callbacks.releaseConnection();
      if (scope.jta != null) {
        scope.jta.afterwards(callbacks::run);
      } else {
        requireNonNull(scope.attempt).onCompletion(callbacks::run);
      }
    }
    threads.leaveIfIdle();
  }

  /** Open-in-view's entity manager would carry its connection across that border. */
  private void leaveOrEnterAttempt() {
    if (threads.scope().attempt != null) {
      contexts.releaseConnections();
    }
  }

  @SuppressWarnings("ReferenceEquality")
  private @Nullable ManagedTransaction find(Object identity) {
    for (ManagedTransaction transaction : threads.scope().managed) {
      if (transaction.identity == identity) {
        return transaction;
      }
    }
    return null;
  }
}
