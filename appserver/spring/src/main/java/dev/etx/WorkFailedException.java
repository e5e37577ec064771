package dev.etx;

import org.jspecify.annotations.Nullable;

/**
 * The work for a key threw and was rolled back. That is final: every call with the key ends this
 * way. The call that ran the work has what it threw as the cause.
 */
public final class WorkFailedException extends ETransactionException {
  private static final long serialVersionUID = 1L;

  /** Stored with the key. */
  private final String failureType;

  /**
   * Creates one.
   *
   * @param failureType the class name of what the work threw
   * @param cause what it threw, if this call ran it
   */
  public WorkFailedException(String failureType, @Nullable Throwable cause) {
    super("The work for this key threw " + failureType + " and was rolled back.", cause);
    this.failureType = failureType;
  }

  /**
   * Tells failures apart in a way that is the same on every call.
   *
   * @return the class name of what the work threw
   */
  public String failureType() {
    return failureType;
  }
}
