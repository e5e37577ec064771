package dev.etx.appserver.internal.transaction.jpa;

import static java.util.Objects.requireNonNull;

import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.Transaction;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.TransactionSynchronizationRegistry;
import jakarta.transaction.UserTransaction;
import java.util.Map;
import org.hibernate.engine.transaction.jta.platform.spi.JtaPlatform;
import org.springframework.transaction.jta.JtaTransactionManager;

/**
 * Shows Etx's transaction manager to Hibernate. Boot's own platform differs from version to
 * version, and in some does not interpose Hibernate's flush after the other synchronizations.
 */
@SuppressWarnings("serial")
public final class EtxJtaPlatform implements JtaPlatform {
  private static final String PROPERTY = "hibernate.transaction.jta.platform";

  private final JtaTransactionManager manager;
  private final TransactionSynchronizationRegistry registry;

  private EtxJtaPlatform(JtaTransactionManager manager) {
    this.manager = manager;
    this.registry = requireNonNull(manager.getTransactionSynchronizationRegistry());
  }

  /** Puts it among a persistence unit's properties, unless the application has chosen another. */
  public static void install(JtaTransactionManager manager, Map<String, Object> properties) {
    Object present = properties.get(PROPERTY);
    if (present == null || present.getClass().getSimpleName().matches("(No|Spring)JtaPlatform")) {
      properties.put(PROPERTY, new EtxJtaPlatform(manager));
    }
  }

  @Override
  public TransactionManager retrieveTransactionManager() {
    return requireNonNull(manager.getTransactionManager());
  }

  @Override
  public UserTransaction retrieveUserTransaction() {
    return requireNonNull(manager.getUserTransaction());
  }

  @Override
  public Object getTransactionIdentifier(Transaction transaction) {
    return transaction;
  }

  @Override
  public boolean canRegisterSynchronization() {
    return getCurrentStatus() == Status.STATUS_ACTIVE;
  }

  @Override
  public void registerSynchronization(Synchronization synchronization) {
    registry.registerInterposedSynchronization(synchronization);
  }

  @Override
  public int getCurrentStatus() {
    return registry.getTransactionStatus();
  }
}
