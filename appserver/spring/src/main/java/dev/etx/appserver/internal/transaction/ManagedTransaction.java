package dev.etx.appserver.internal.transaction;

import jakarta.transaction.Transaction;
import java.util.HashSet;
import java.util.Set;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.TransactionStatus;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** A transaction that a manager of the application's has begun, or a NOT_SUPPORTED scope. */
final class ManagedTransaction {
  /** The manager's own object for it. */
  final Object identity;

  final ManagedSource source;
  final boolean independent;

  /** The pools from which the manager has taken its connection. */
  final Set<EnlistedPool> taken = new HashSet<>();

  boolean beginning = true;
  boolean completed;
  @Nullable TransactionStatus status;
  @Nullable ConnectionHolder holder;
  @Nullable Transaction suspended;

  /** Set if its commit is only a step towards that of an attempt or a JTA transaction. */
  @Nullable DeferredCallbacks callbacks;

  ManagedTransaction(Object identity, ManagedSource source, boolean independent) {
    this.identity = identity;
    this.source = source;
    this.independent = independent;
  }

  boolean isOver() {
    return status != null && status.isCompleted();
  }

  void doom() {
    if (status != null) {
      // As from a method that has joined, so that the commit throws.
      source
          .manager()
          .rollback(source.manager().getTransaction(TransactionDefinition.withDefaults()));
    }
  }

  /** Whether it has a connection of its own, or will take one, and nothing has suspended it. */
  boolean isCurrent() {
    DataSource key = source.dataSource();
    return !completed
        && holder != null
        && key != null
        && holder.equals(TransactionSynchronizationManager.getResource(key));
  }

  /** Whether its own connection is a lazy one that has no target yet. Only its name tells. */
  boolean awaitsLazyConnection() {
    return holder != null && holder.getConnection().toString().startsWith("Lazy Connection proxy");
  }
}
