package dev.etx.dbserver.internal;

/** Why the server cannot start or go on, in words for its operator. */
final class StartException extends Exception {
  private static final long serialVersionUID = 1;

  StartException(String causeAndFix) {
    super(causeAndFix);
  }

  StartException(String causeAndFix, Throwable cause) {
    super(causeAndFix, cause);
  }
}
