package dev.etx.appserver.internal.spi;

import org.jspecify.annotations.Nullable;

/** A setting or a bean with which Etx cannot start. */
public final class ConfigurationException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String problem;
  private final String fix;

  public ConfigurationException(String problem, String fix) {
    this(problem, fix, null);
  }

  public ConfigurationException(String problem, String fix, @Nullable Throwable cause) {
    super(problem + " " + fix, cause);
    this.problem = problem;
    this.fix = fix;
  }

  /** From a message whose first sentence is the problem and whose others are the fix. */
  public static ConfigurationException of(Exception explained) {
    String message = String.valueOf(explained.getMessage());
    int split = message.lastIndexOf(". ");
    return split < 0
        ? new ConfigurationException(message, "Correct that property.", explained)
        : new ConfigurationException(
            message.substring(0, split + 1), message.substring(split + 2), explained);
  }

  public String problem() {
    return problem;
  }

  public String fix() {
    return fix;
  }
}
