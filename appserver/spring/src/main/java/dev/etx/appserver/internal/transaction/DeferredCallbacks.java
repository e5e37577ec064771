package dev.etx.appserver.internal.transaction;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;
import org.springframework.transaction.support.TransactionSynchronizationUtils;

/**
 * The after-commit callbacks of a transaction whose commit was not the real one. They wait together
 * with what was bound to the thread for them, so that the next transaction starts clean.
 */
final class DeferredCallbacks {
  private static final Logger LOG = LoggerFactory.getLogger(DeferredCallbacks.class);

  /** These give back a connection or a session, which cannot wait. */
  private static final List<String> CLEAN_UP =
      List.of(
          "org.springframework.jdbc.",
          "org.springframework.orm.",
          "org.mybatis.",
          "org.hibernate.");

  private final Set<Object> boundBefore =
      Set.copyOf(TransactionSynchronizationManager.getResourceMap().keySet());
  private final List<TransactionSynchronization> waiting = new ArrayList<>();
  private final Map<Object, Object> resources = new HashMap<>();
  private PersistenceContexts.@Nullable KeptContext kept;

  static boolean isCleanUp(Object callback) {
    return CLEAN_UP.stream().anyMatch(callback.getClass().getName()::startsWith);
  }

  /** Call between the commit and Spring's after-commit callbacks. */
  void takeCallbacks() {
    if (TransactionSynchronizationManager.isSynchronizationActive()) {
      List<TransactionSynchronization> all =
          TransactionSynchronizationManager.getSynchronizations();
      TransactionSynchronizationManager.clearSynchronization();
      TransactionSynchronizationManager.initSynchronization();
      for (TransactionSynchronization callback : all) {
        if (isCleanUp(callback)) {
          TransactionSynchronizationManager.registerSynchronization(callback);
        } else {
          waiting.add(callback);
        }
      }
    }
  }

  /** Call once the manager has cleaned up. */
  void takeResources() {
    for (Object key : List.copyOf(TransactionSynchronizationManager.getResourceMap().keySet())) {
      if (!boundBefore.contains(key)) {
        resources.put(key, TransactionSynchronizationManager.unbindResource(key));
      }
    }
  }

  boolean isEmpty() {
    return waiting.isEmpty();
  }

  void keep(PersistenceContexts.KeptContext context) {
    kept = context;
  }

  /** A wrapper may run SQL when a connection is closed, which fails once the attempt is over. */
  void releaseConnection() {
    try {
      Optional.ofNullable(kept).ifPresent(PersistenceContexts.KeptContext::releaseConnection);
    } catch (RuntimeException e) {
      LOG.warn("An entity manager could not give its connection back", e);
    }
  }

  void run(int status) {
    SuspendedTransactions around = SuspendedTransactions.suspend(holder -> false);
    resources.keySet().removeIf(TransactionSynchronizationManager::hasResource);
    resources.forEach(TransactionSynchronizationManager::bindResource);
    try {
      releaseConnection();
      List<TransactionSynchronization> all = new ArrayList<>(waiting);
      if (status == TransactionSynchronization.STATUS_COMMITTED) {
        all.addAll(afterCommit());
      }
      TransactionSynchronizationUtils.invokeAfterCompletion(all, status);
    } finally {
      resources.keySet().forEach(TransactionSynchronizationManager::unbindResourceIfPossible);
      Optional.ofNullable(kept).ifPresent(PersistenceContexts.KeptContext::close);
      around.resume();
    }
  }

  /** Returns the callbacks that these have registered in turn. */
  private List<TransactionSynchronization> afterCommit() {
    TransactionSynchronizationManager.initSynchronization();
    TransactionSynchronizationManager.setActualTransactionActive(true);
    try {
      for (TransactionSynchronization callback : waiting) {
        try {
          callback.afterCommit();
        } catch (RuntimeException e) {
          LOG.error("The work has committed, and then an after-commit callback failed", e);
        }
      }
      return TransactionSynchronizationManager.getSynchronizations();
    } finally {
      TransactionSynchronizationManager.clear();
    }
  }
}
