package dev.etx.appserver.internal.transaction;

import dev.etx.appserver.internal.attempt.TransactionResources;
import dev.etx.appserver.internal.port.DatabaseFault;
import jakarta.transaction.InvalidTransactionException;
import jakarta.transaction.NotSupportedException;
import jakarta.transaction.RollbackException;
import jakarta.transaction.Status;
import jakarta.transaction.SystemException;
import jakarta.transaction.Transaction;
import jakarta.transaction.TransactionManager;
import jakarta.transaction.UserTransaction;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Which transaction each thread is in, in the standard form that Spring and Hibernate ask for. */
@SuppressWarnings("ThreadLocalUsage") // Two applications in one JVM must not share transactions.
public final class ThreadTransactions implements TransactionManager, UserTransaction {
  private final ThreadLocal<JtaTransaction> current = new ThreadLocal<>();
  private final ThreadLocal<Integer> timeoutSeconds = new ThreadLocal<>();

  /** The attempt whose handler is running, even while its transaction is suspended. */
  private final ThreadLocal<TransactionResources> attempt = new ThreadLocal<>();

  private final Supplier<Optional<TransactionResources>> distributed;

  /** Takes the source of transactions that may span databases, which need not have one. */
  public ThreadTransactions(Supplier<Optional<TransactionResources>> distributed) {
    this.distributed = distributed;
  }

  JtaTransaction begin(@Nullable TransactionResources attempt, boolean readOnly, int timeout) {
    var transaction = new JtaTransaction(this, attempt, readOnly);
    transaction.setDeadline(TransactionDeadline.after(timeout));
    current.set(transaction);
    return transaction;
  }

  TransactionResources plainResources(Function<String, DataSource> pools, boolean readOnly) {
    Optional<TransactionResources> branches = readOnly ? Optional.empty() : distributed.get();
    return branches.orElseGet(() -> new LocalResources(pools, readOnly));
  }

  boolean handle(TransactionResources resources, BooleanSupplier handler) {
    attempt.set(resources);
    try {
      return handler.getAsBoolean();
    } finally {
      attempt.remove();
    }
  }

  boolean isHandling() {
    return attempt.get() != null;
  }

  void letAttemptDown(@Nullable DatabaseFault fault) {
    TransactionResources running = attempt.get();
    if (running != null && fault != null) {
      running.letDown(fault);
    }
  }

  void detach(JtaTransaction transaction) {
    if (current.get() == transaction) {
      current.remove();
    }
  }

  JtaTransaction require() {
    JtaTransaction transaction = current.get();
    if (transaction == null) {
      throw new IllegalStateException("This thread is in no transaction.");
    }
    return transaction;
  }

  @Override
  public void begin() throws NotSupportedException {
    if (current.get() != null) {
      throw new NotSupportedException("This thread is already in a transaction.");
    }
    begin(null, false, Objects.requireNonNullElse(timeoutSeconds.get(), 0));
  }

  @Override
  public void commit() throws RollbackException, SystemException {
    require().commit();
  }

  @Override
  public void rollback() {
    require().rollback();
  }

  @Override
  public void setRollbackOnly() {
    require().setRollbackOnly();
  }

  @Override
  public int getStatus() {
    JtaTransaction transaction = current.get();
    return transaction == null ? Status.STATUS_NO_TRANSACTION : transaction.getStatus();
  }

  @Override
  public @Nullable JtaTransaction getTransaction() {
    return current.get();
  }

  @Override
  public void setTransactionTimeout(int seconds) {
    if (seconds > 0) {
      timeoutSeconds.set(seconds);
    } else {
      timeoutSeconds.remove();
    }
  }

  @Override
  public @Nullable Transaction suspend() {
    JtaTransaction transaction = current.get();
    current.remove();
    return transaction;
  }

  @Override
  public void resume(Transaction transaction) throws InvalidTransactionException {
    if (current.get() != null) {
      throw new IllegalStateException("This thread is already in a transaction.");
    }
    if (!(transaction instanceof JtaTransaction own) || !own.isOpen()) {
      throw new InvalidTransactionException("Only an open transaction of Etx's can be resumed.");
    }
    current.set(own);
  }
}
