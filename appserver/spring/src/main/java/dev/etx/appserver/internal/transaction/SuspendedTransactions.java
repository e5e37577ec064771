package dev.etx.appserver.internal.transaction;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Whatever Spring transactions a thread is in, taken off it without asking their managers. */
final class SuspendedTransactions {
  private final @Nullable String name =
      TransactionSynchronizationManager.getCurrentTransactionName();
  private final @Nullable Integer isolation =
      TransactionSynchronizationManager.getCurrentTransactionIsolationLevel();
  private final boolean readOnly = TransactionSynchronizationManager.isCurrentTransactionReadOnly();
  private final boolean active = TransactionSynchronizationManager.isActualTransactionActive();
  private final @Nullable List<TransactionSynchronization> callbacks =
      TransactionSynchronizationManager.isSynchronizationActive()
          ? TransactionSynchronizationManager.getSynchronizations()
          : null;
  private final Map<Object, Object> resources = new HashMap<>();

  private SuspendedTransactions() {}

  /** Takes connections off the thread too, and the other resources that the test picks. */
  static SuspendedTransactions suspend(Predicate<Object> belongs) {
    var suspended = new SuspendedTransactions();
    if (suspended.callbacks != null) {
      suspended.callbacks.forEach(TransactionSynchronization::suspend);
    }
    TransactionSynchronizationManager.clear();
    TransactionSynchronizationManager.getResourceMap()
        .forEach(
            (key, holder) -> {
              if (holder instanceof ConnectionHolder || belongs.test(holder)) {
                suspended.resources.put(key, holder);
              }
            });
    suspended.resources.keySet().forEach(TransactionSynchronizationManager::unbindResource);
    return suspended;
  }

  void resume() {
    resources.forEach(TransactionSynchronizationManager::bindResource);
    TransactionSynchronizationManager.setCurrentTransactionName(name);
    TransactionSynchronizationManager.setCurrentTransactionIsolationLevel(isolation);
    TransactionSynchronizationManager.setCurrentTransactionReadOnly(readOnly);
    TransactionSynchronizationManager.setActualTransactionActive(active);
    if (callbacks != null) {
      TransactionSynchronizationManager.initSynchronization();
      for (TransactionSynchronization callback : callbacks) {
        callback.resume();
        TransactionSynchronizationManager.registerSynchronization(callback);
      }
    }
  }
}
