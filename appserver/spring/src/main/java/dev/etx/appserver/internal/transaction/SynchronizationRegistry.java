package dev.etx.appserver.internal.transaction;

import static java.util.Objects.requireNonNull;

import jakarta.transaction.Status;
import jakarta.transaction.Synchronization;
import jakarta.transaction.TransactionSynchronizationRegistry;
import org.jspecify.annotations.Nullable;

/** JTA's registry for the calling thread's transaction. It has no state of its own. */
public final class SynchronizationRegistry implements TransactionSynchronizationRegistry {
  private final ThreadTransactions transactions;

  public SynchronizationRegistry(ThreadTransactions transactions) {
    this.transactions = transactions;
  }

  @Override
  public @Nullable Object getTransactionKey() {
    JtaTransaction transaction = transactions.getTransaction();
    return transaction == null ? null : transaction.key();
  }

  @Override
  public void putResource(Object key, @Nullable Object value) {
    active().registered().put(requireNonNull(key), value);
  }

  @Override
  public @Nullable Object getResource(Object key) {
    return active().registered().get(requireNonNull(key));
  }

  @Override
  public void registerInterposedSynchronization(Synchronization synchronization) {
    transactions.require().registerInterposed(synchronization);
  }

  @Override
  public int getTransactionStatus() {
    return transactions.getStatus();
  }

  @Override
  public void setRollbackOnly() {
    transactions.setRollbackOnly();
  }

  @Override
  public boolean getRollbackOnly() {
    return active().getStatus() == Status.STATUS_MARKED_ROLLBACK;
  }

  private JtaTransaction active() {
    JtaTransaction transaction = transactions.require();
    transaction.requireOpen();
    return transaction;
  }
}
