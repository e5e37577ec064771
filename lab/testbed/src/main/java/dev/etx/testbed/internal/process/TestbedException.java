package dev.etx.testbed.internal.process;

/** Something could not be started, stopped or observed. The message is fit to show to a user. */
public final class TestbedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  public TestbedException(String message) {
    super(message);
  }

  public TestbedException(String message, Throwable cause) {
    super(message + ": " + cause.getMessage(), cause);
  }
}
