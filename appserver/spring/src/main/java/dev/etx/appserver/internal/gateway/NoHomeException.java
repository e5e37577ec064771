package dev.etx.appserver.internal.gateway;

import dev.etx.TryAgainException;
import org.jspecify.annotations.Nullable;

/** The application's resolver gave no home. This call ran nothing and stored nothing. */
public final class NoHomeException extends IllegalStateException {
  private static final long serialVersionUID = 1L;

  NoHomeException(String message, @Nullable RuntimeException cause) {
    super(message, cause);
  }

  /** Whether the resolver only asked to be called again later. */
  public boolean isPassing() {
    return getCause() instanceof TryAgainException;
  }
}
