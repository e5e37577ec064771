package dev.etx.appserver.internal.spi;

/** How a backend reaches one incarnation, from any thread. */
public interface IncarnationExecutor {
  /** Runs an input under the server's lock, unless the incarnation has ended. */
  void whileAlive(Runnable input);

  /**
   * Ends the incarnation after the present input, and has a new one follow.
   *
   * @param why completes "incarnation X ..." in the log
   */
  void lose(String why);
}
