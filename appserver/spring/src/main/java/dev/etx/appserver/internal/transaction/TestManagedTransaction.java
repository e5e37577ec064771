package dev.etx.appserver.internal.transaction;

import dev.etx.appserver.internal.gateway.TestTransactionGateway;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.test.context.transaction.TestTransaction;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The transaction that Spring's test framework holds around a test method. */
public final class TestManagedTransaction implements TestTransactionGateway.TestResources {
  private static final Logger LOG = LoggerFactory.getLogger(TestManagedTransaction.class);

  private final Collection<? extends EnlistedPool> pools;
  private final ConnectionRouter router;
  private final PersistenceContexts contexts;

  public TestManagedTransaction(
      Collection<? extends EnlistedPool> pools,
      ConnectionRouter router,
      PersistenceContexts contexts) {
    this.pools = pools;
    this.router = router;
    this.contexts = contexts;
  }

  @Override
  public boolean isActive() {
    return TestTransaction.isActive()
        && TransactionSynchronizationManager.isActualTransactionActive();
  }

  @Override
  public Runnable savepoint() {
    contexts.flush();
    IdentityHashMap<Connection, Savepoint> savepoints = new IdentityHashMap<>();
    Set<String> outside = new TreeSet<>();
    try {
      for (EnlistedPool pool : pools) {
        // Closing one that has joined does nothing, and the others are not the test's.
        try (Connection connection = router.connection(pool)) {
          if (JoinedConnection.isOne(connection)) {
            savepoints.put(connection, connection.setSavepoint());
          } else {
            outside.add(pool.database());
          }
        }
      }
    } catch (SQLException e) {
      throw new TransactionSystemException("The test's transaction took no savepoint.", e);
    }
    return () -> {
      rollBack(savepoints);
      if (!outside.isEmpty()) {
        LOG.warn(
            "The test's transaction does not cover the databases {}, so what the handler wrote there is not undone, as it would be in production. Test this without @Transactional.",
            outside);
      }
    };
  }

  private void rollBack(IdentityHashMap<Connection, Savepoint> savepoints) {
    contexts.clear();
    try {
      for (Map.Entry<Connection, Savepoint> entry : savepoints.entrySet()) {
        entry.getKey().rollback(entry.getValue());
      }
    } catch (SQLException e) {
      throw new TransactionSystemException(
          "The test's transaction did not roll back to its savepoint.", e);
    }
  }
}
