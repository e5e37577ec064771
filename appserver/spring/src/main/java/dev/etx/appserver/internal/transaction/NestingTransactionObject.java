package dev.etx.appserver.internal.transaction;

import java.sql.SQLException;
import org.springframework.transaction.CannotCreateTransactionException;
import org.springframework.transaction.NestedTransactionNotSupportedException;
import org.springframework.transaction.SavepointManager;
import org.springframework.transaction.TransactionSystemException;
import org.springframework.transaction.jta.JtaTransactionObject;

/** Gives {@code Propagation.NESTED} its savepoints, in every database of the transaction. */
final class NestingTransactionObject extends JtaTransactionObject implements SavepointManager {
  private final ThreadTransactions transactions;

  NestingTransactionObject(ThreadTransactions transactions) {
    super(transactions);
    this.transactions = transactions;
  }

  @Override
  public Object createSavepoint() {
    JtaTransaction transaction = transactions.require();
    if (transaction.isSynchronized()) {
      throw new NestedTransactionNotSupportedException(
          "A savepoint cannot restore a JPA persistence context. Use REQUIRED or REQUIRES_NEW.");
    }
    if (isRollbackOnly()) {
      throw new CannotCreateTransactionException(
          "A transaction that is marked rollback-only takes no savepoint.");
    }
    try {
      return transaction.enlistment().mark();
    } catch (SQLException e) {
      throw new CannotCreateTransactionException("A database refused a savepoint.", e);
    }
  }

  @Override
  public void rollbackToSavepoint(Object savepoint) {
    JtaTransaction transaction = transactions.require();
    transaction.setRollbackOnly();
    try {
      transaction.enlistment().rollBackTo((EnlistedConnections.Mark) savepoint);
    } catch (SQLException e) {
      throw new TransactionSystemException("A database did not roll back to a savepoint.", e);
    }
    // A persistence context that joined since would still flush what was just undone.
    if (!transaction.isSynchronized()) {
      transaction.clearRollbackOnly();
    }
  }

  @Override
  public void releaseSavepoint(Object savepoint) {
    try {
      transactions.require().enlistment().release((EnlistedConnections.Mark) savepoint);
    } catch (SQLException e) {
      throw new TransactionSystemException("A database did not release a savepoint.", e);
    }
  }
}
