package dev.etx;

/**
 * A key has no result yet, and calling again with it is safe. Etx throws this when it has no
 * majority, a database is down, it is overloaded, the work met a failure that may pass, or another
 * run is still under way; the work may then still take effect, once. Work throws it to be rolled
 * back without a stored failure.
 */
public final class TryAgainException extends ETransactionException {
  private static final long serialVersionUID = 1L;

  /**
   * Creates one with no cause.
   *
   * @param message why there is no result
   */
  public TryAgainException(String message) {
    super(message, null);
  }

  /**
   * Creates one.
   *
   * @param message why there is no result
   * @param cause what led to it
   */
  public TryAgainException(String message, Throwable cause) {
    super(message, cause);
  }
}
