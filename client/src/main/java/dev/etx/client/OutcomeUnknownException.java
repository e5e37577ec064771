package dev.etx.client;

import org.jspecify.annotations.Nullable;

/**
 * The client stopped with no final answer. The request may have taken effect, or may yet.
 *
 * <p>Issue it again with {@link #key()}, or pass that key to {@link EtxClient#outcome} or {@link
 * EtxClient#cancel}. Issuing it with a new key could apply it twice.
 *
 * <p>If this call was turned away and only an earlier one is in doubt, the cause is a {@link
 * RequestRejectedException} with the response.
 */
public final class OutcomeUnknownException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String key;

  OutcomeUnknownException(String key, String reason, @Nullable Throwable cause) {
    super("The outcome of the request with key " + key + " is unknown: " + reason + ".", cause);
    this.key = key;
  }

  /** The request's key, chosen or generated. */
  public String key() {
    return key;
  }
}
