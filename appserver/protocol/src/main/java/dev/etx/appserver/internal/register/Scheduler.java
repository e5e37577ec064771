package dev.etx.appserver.internal.register;

/** Time, as an input. Tasks run one at a time with every other input of the state machine. */
public interface Scheduler {
  /** Milliseconds since an arbitrary start. Safety never depends on it. */
  long nowMillis();

  Timer after(long delayMillis, Runnable task);

  /** Runs a task again and again, for as long as the incarnation lives. */
  default void every(long periodMillis, Runnable task) {
    after(
        periodMillis,
        () -> {
          every(periodMillis, task);
          task.run();
        });
  }

  /** A task that has yet to run. */
  interface Timer {
    /** The task will not run after this call. Does nothing if it already has. */
    void cancel();
  }
}
