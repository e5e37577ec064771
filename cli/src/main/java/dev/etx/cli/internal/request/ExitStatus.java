package dev.etx.cli.internal.request;

/** Exit statuses that let a script tell what became of a request. 1 and 2 are ordinary errors. */
final class ExitStatus {
  static final int OK = 0;
  static final int REJECTED = 1;

  /** The answer is final, and the opposite of what the command asked for. */
  static final int OTHERWISE = 3;

  static final int UNKNOWN = 4;

  static final String HEADING = "%nExit status:%n";
  static final String REJECTED_LINE = "1:an error, or turned away before it ran";
  static final String USAGE_LINE = "2:bad usage";

  private ExitStatus() {}
}
