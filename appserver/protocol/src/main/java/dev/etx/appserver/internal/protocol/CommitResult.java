package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.FailureCause;

/** What an owner knows of its attempt once it has tried to commit it. */
sealed interface CommitResult {
  /** Every branch has committed. */
  record Committed() implements CommitResult {}

  /**
   * The owner has given up, and another attempt may start. Never an outcome for a client: a
   * one-phase commit whose reply was lost ends so too, and the next attempt meets its receipt.
   *
   * @param database where the fault arose
   */
  record Aborted(FailureCause cause, String database) implements CommitResult {
    DatabaseFault fault() {
      return cause.fault();
    }
  }

  /** The attempt may yet commit. Its receipts will say. */
  record Unknown() implements CommitResult {}
}
