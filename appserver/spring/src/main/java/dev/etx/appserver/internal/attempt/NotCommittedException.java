package dev.etx.appserver.internal.attempt;

import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** A transaction was asked to commit, and is not known to have. */
public final class NotCommittedException extends Exception {
  private static final long serialVersionUID = 1L;

  private final boolean rolledBack;
  private final boolean refused;

  private NotCommittedException(
      String message, boolean rolledBack, boolean refused, @Nullable Throwable cause) {
    super(message, cause);
    this.rolledBack = rolledBack;
    this.refused = refused;
  }

  public static NotCommittedException rolledBack(String why, @Nullable Throwable cause) {
    return new NotCommittedException("The transaction was rolled back: " + why, true, false, cause);
  }

  public static NotCommittedException refused(SQLException error) {
    return new NotCommittedException(
        "The transaction was rolled back: its database refused to commit it.", true, true, error);
  }

  /**
   * Whether its only database gave the error that is the cause, as a local manager would report.
   */
  public boolean isRefused() {
    return refused;
  }

  public static NotCommittedException unknown(String why, @Nullable Throwable cause) {
    return new NotCommittedException(
        "The transaction may or may not commit, in all its databases or none: " + why,
        false,
        false,
        cause);
  }

  /** If false, the transaction may have committed or may yet. */
  public boolean isRolledBack() {
    return rolledBack;
  }
}
