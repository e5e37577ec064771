package dev.etx.cli.internal.output;

/**
 * A bar on standard error: redrawn in place on a terminal, and a line for each quarter elsewhere.
 */
public final class ProgressBar {
  private static final int WIDTH = 40;
  private static final String ERASE_LINE = "\r\033[K";

  private final CommandOutput output;
  private final String unit;
  private final boolean terminal = Boolean.getBoolean("etx.terminal");
  private long shownStep;

  public ProgressBar(CommandOutput output, String unit) {
    this.output = output;
    this.unit = unit;
  }

  public synchronized void show(long done, long total) {
    long step = done * (terminal ? 200 : 4) / total;
    if (step > shownStep) {
      shownStep = step;
      int filled = (int) (done * WIDTH / total);
      String bar = "#".repeat(filled) + "-".repeat(WIDTH - filled);
      String line = "  [" + bar + "] " + done + "/" + total + " " + unit;
      output.err().print(terminal ? ERASE_LINE + line : line + System.lineSeparator());
      output.err().flush();
    }
  }

  /** Prints a line where the bar was. The bar comes back below it. */
  public synchronized void say(String line) {
    erase();
    output.out().println(line);
  }

  public synchronized void erase() {
    if (terminal) {
      output.err().print(ERASE_LINE);
      output.err().flush();
    }
  }
}
