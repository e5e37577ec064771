package dev.etx.appserver.internal.transaction;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.attempt.AttemptResources;
import dev.etx.appserver.internal.attempt.HandlerWarnings;
import dev.etx.appserver.internal.attempt.NotCommittedException;
import dev.etx.appserver.internal.attempt.TransactionScope;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.transaction.IllegalTransactionStateException;
import org.springframework.transaction.NoTransactionException;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/**
 * Runs a handler so that Spring does not see its attempt. The application's transactions begin and
 * end as they would without Etx, and the attempt gathers what they commit.
 */
public final class AttemptTransactions implements TransactionScope {
  private static final Logger LOG = LoggerFactory.getLogger(AttemptTransactions.class);

  private final ThreadTransactions threads;
  private final PersistenceContexts contexts;
  private final @Nullable EtxTransactionManager single;
  private final Runnable beforeAttempt;
  private final HandlerWarnings warnings = new HandlerWarnings();

  /** Takes a manager if each attempt is to be one transaction of that manager's instead. */
  public AttemptTransactions(
      ThreadTransactions threads,
      PersistenceContexts contexts,
      @Nullable EtxTransactionManager single,
      Runnable beforeAttempt) {
    this.beforeAttempt = beforeAttempt;
    this.threads = threads;
    this.contexts = contexts;
    this.single = single;
  }

  @Override
  public void run(AttemptResources resources, BooleanSupplier work) {
    beforeAttempt.run();
    SuspendedTransactions around = SuspendedTransactions.suspend(contexts::isInTransaction);
    var attempt =
        new RunningAttempt(
            resources, single == null ? contexts.watch() : PersistenceContexts.EntityWatch.NONE);
    ThreadScope outer = threads.swap(new ThreadScope(attempt));
    try {
      if (single == null) {
        runInvisibly(attempt, work);
      } else {
        single.runAsOne(() -> handleAsOne(work));
      }
    } finally {
      threads.swap(outer);
      around.resume();
    }
  }

  @Override
  public boolean isActive() {
    RunningAttempt attempt = threads.scope().attempt;
    return attempt != null && !attempt.handled;
  }

  /** Warns once for the thread's handler, if it is in no transaction and would be in one. */
  public void warnOutsideTransaction(Supplier<Optional<String>> deed) {
    RunningAttempt attempt = threads.scope().joinedAttempt();
    if (attempt != null
        && single == null
        && !TransactionSynchronizationManager.isActualTransactionActive()) {
      deed.get().ifPresent(found -> warnings.warn(attempt.resources.handler(), found));
    }
  }

  private boolean handleAsOne(BooleanSupplier work) {
    try {
      return work.getAsBoolean();
    } finally {
      requireNonNull(threads.scope().attempt).handled = true;
    }
  }

  private void runInvisibly(RunningAttempt attempt, BooleanSupplier work) {
    AttemptResources resources = attempt.resources;
    contexts.releaseConnections();
    // A second run would find these entities as the first has changed them.
    if (contexts.holdEntities()) {
      resources.forbidAnotherRun();
    }
    int status = TransactionSynchronization.STATUS_ROLLED_BACK;
    try {
      if (handle(attempt, work)) {
        status = TransactionSynchronization.STATUS_UNKNOWN;
        resources.commit();
        status = TransactionSynchronization.STATUS_COMMITTED;
        if (resources.droppedWrites()) {
          warnings.warn(
              resources.handler(),
              "wrote with auto-commit off and never committed, so that was rolled back, as it is without Etx.");
        }
      }
    } catch (NotCommittedException e) {
      status = e.isRolledBack() ? TransactionSynchronization.STATUS_ROLLED_BACK : status;
      throw EtxTransactionManager.translate(e);
    } finally {
      finish(attempt, status);
    }
  }

  private boolean handle(RunningAttempt attempt, BooleanSupplier work) {
    try {
      boolean commit = work.getAsBoolean();
      if (commit) {
        attempt
            .entities
            .unsavedEntity()
            .ifPresent(
                entity ->
                    warnings.warn(
                        attempt.resources.handler(),
                        "changed an entity "
                            + entity
                            + " that no transaction saved, so the change is not stored, as it is not without Etx."));
      }
      return commit;
    } catch (RuntimeException e) {
      if (neededTransaction(e)) {
        warnings.warn(
            attempt.resources.handler(),
            "failed because it is in no transaction, as it does without Etx.");
      }
      throw e;
    } finally {
      rollBackLeftovers();
      contexts.releaseConnections();
    }
  }

  private static boolean neededTransaction(Throwable thrown) {
    Throwable cause = NestedExceptionUtils.getMostSpecificCause(thrown);
    String message = String.valueOf(cause.getMessage());
    return cause instanceof NoTransactionException
        || cause.getClass().getSimpleName().equals("TransactionRequiredException")
        || (cause instanceof IllegalTransactionStateException && message.contains("mandatory"))
        || (cause instanceof IllegalStateException
            && message.matches("(?s).*(synchronization is not active|in no transaction).*"));
  }

  private void rollBackLeftovers() {
    ThreadScope scope = threads.scope();
    try {
      for (ManagedTransaction left : List.copyOf(scope.managed)) {
        if (left.status != null && !left.status.isCompleted()) {
          LOG.warn(
              "{} left a transaction open, which is rolled back",
              requireNonNull(scope.attempt).resources.handler());
          left.source.manager().rollback(left.status);
        }
      }
    } finally {
      if (scope.jta != null) {
        scope.jta.abort();
      }
    }
  }

  /** The callbacks run outside the attempt, so their own work is not part of it. */
  private void finish(RunningAttempt attempt, int status) {
    boolean committed = status == TransactionSynchronization.STATUS_COMMITTED;
    attempt.resources.rollback();
    threads.swap(new ThreadScope(null));
    attempt.entities.end();
    try {
      attempt.complete(status);
    } finally {
      if (!committed) {
        contexts.clear();
      }
    }
  }
}
