package dev.etx.appserver.internal.watch;

/** The server cannot show what was asked for. The message tells an operator why, and what to do. */
public final class ViewUnavailableException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public ViewUnavailableException(String message) {
    super(message);
  }
}
