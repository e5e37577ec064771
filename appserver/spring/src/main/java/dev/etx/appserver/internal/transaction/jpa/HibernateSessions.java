package dev.etx.appserver.internal.transaction.jpa;

import jakarta.persistence.EntityManager;
import jakarta.persistence.PersistenceException;
import java.util.Optional;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.resource.jdbc.spi.LogicalConnectionImplementor;

/** What JPA does not tell of an entity manager. */
final class HibernateSessions {
  private HibernateSessions() {}

  /** Another provider's is taken to hold some. */
  static boolean holdsEntities(EntityManager manager) {
    return session(manager)
        .map(session -> session.getStatistics().getEntityCount() > 0)
        .orElse(true);
  }

  /**
   * Spring has Hibernate keep its connection until it closes. It takes another when it needs one.
   */
  static void releaseConnection(EntityManager manager) {
    session(manager)
        .filter(session -> !session.isTransactionInProgress())
        .map(session -> session.getJdbcCoordinator().getLogicalConnection())
        .filter(LogicalConnectionImplementor::isPhysicallyConnected)
        .ifPresent(LogicalConnectionImplementor::manualDisconnect);
  }

  private static Optional<SessionImplementor> session(EntityManager manager) {
    try {
      return Optional.of(manager.unwrap(SessionImplementor.class));
    } catch (PersistenceException anotherProvider) {
      return Optional.empty();
    }
  }
}
