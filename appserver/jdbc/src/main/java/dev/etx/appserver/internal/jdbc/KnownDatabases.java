package dev.etx.appserver.internal.jdbc;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** What a process has learnt of its databases. It outlives incarnations. Thread-safe. */
public final class KnownDatabases {
  private final DatabaseIdentities identities = new DatabaseIdentities();
  private final Map<String, StuckBranches> stuck = new ConcurrentHashMap<>();
  private final Map<String, Runnable> failoverListeners = new ConcurrentHashMap<>();

  /** Sets what to run when a database's open connections have turned out to lead astray. */
  public void onFailover(String database, Runnable listener) {
    failoverListeners.put(database, listener);
  }

  void failedOver(String database) {
    failoverListeners.getOrDefault(database, () -> {}).run();
  }

  DatabaseIdentities identities() {
    return identities;
  }

  StuckBranches stuck(String database) {
    return stuck.computeIfAbsent(database, StuckBranches::new);
  }
}
