package dev.etx.appserver.internal.server;

import dev.etx.appserver.internal.register.Scheduler;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** Real time for one incarnation. */
public final class ExecutorScheduler implements Scheduler {
  private final ScheduledExecutorService clock;
  private final Executor inputs;

  public ExecutorScheduler(ScheduledExecutorService clock, Executor inputs) {
    this.clock = clock;
    this.inputs = inputs;
  }

  @Override
  public long nowMillis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }

  @Override
  public Timer after(long delayMillis, Runnable task) {
    // A timer may have fired and be waiting for the lock when it is cancelled.
    var cancelled = new AtomicBoolean();
    Runnable input =
        () -> {
          if (!cancelled.get()) {
            task.run();
          }
        };
    Future<?> due = clock.schedule(() -> inputs.execute(input), delayMillis, TimeUnit.MILLISECONDS);
    return () -> {
      cancelled.set(true);
      due.cancel(false);
    };
  }
}
