package dev.etx.appserver.internal.attempt;

import org.jspecify.annotations.Nullable;

/** A transaction was asked to commit, and is not known to have. */
public final class NotCommittedException extends Exception {
  private static final long serialVersionUID = 1L;

  private final boolean rolledBack;

  private NotCommittedException(String message, boolean rolledBack, @Nullable Throwable cause) {
    super(message, cause);
    this.rolledBack = rolledBack;
  }

  public static NotCommittedException rolledBack(String why, @Nullable Throwable cause) {
    return new NotCommittedException("The transaction was rolled back: " + why, true, cause);
  }

  public static NotCommittedException unknown(String why, @Nullable Throwable cause) {
    return new NotCommittedException(
        "The transaction may or may not commit, in all its databases or none: " + why,
        false,
        cause);
  }

  /** If false, the transaction may have committed or may yet. */
  public boolean isRolledBack() {
    return rolledBack;
  }
}
