package dev.etx;

import org.jspecify.annotations.Nullable;

/**
 * {@link ETransactions} has no result to return. Thrown as this class itself, it means that the
 * work took effect wholly or in part, and calling again will not help: the stored result does not
 * fit the type asked for, or a person finished one of its branches by hand.
 */
public class ETransactionException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /**
   * Creates one.
   *
   * @param message what happened
   * @param cause what led to it, if that is known
   */
  public ETransactionException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
