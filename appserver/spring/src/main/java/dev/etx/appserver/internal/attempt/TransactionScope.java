package dev.etx.appserver.internal.attempt;

import java.util.function.BooleanSupplier;

/** Joins the application's data sources and transactions to an attempt. */
public interface TransactionScope {

  /**
   * Runs the work on this thread. Commits the resources if the work returns true and nothing has
   * doomed the transaction, and otherwise rolls them back. Throws whatever went wrong.
   */
  void run(AttemptResources resources, BooleanSupplier work);

  /** Whether this thread is inside the work of {@link #run}. */
  boolean isActive();
}
