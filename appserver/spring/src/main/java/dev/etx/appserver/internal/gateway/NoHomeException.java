package dev.etx.appserver.internal.gateway;

import dev.etx.appserver.internal.model.FailureKind;
import org.jspecify.annotations.Nullable;

/** The application's resolver gave no home. This call ran nothing and stored nothing. */
public final class NoHomeException extends IllegalStateException {
  private static final long serialVersionUID = 1L;

  private final @Nullable FailureKind passingKind;

  NoHomeException(
      String message, @Nullable RuntimeException cause, @Nullable FailureKind passingKind) {
    super(message, cause);
    this.passingKind = passingKind;
  }

  /** Null unless a later call may find the home. */
  public @Nullable FailureKind passingKind() {
    return passingKind;
  }
}
