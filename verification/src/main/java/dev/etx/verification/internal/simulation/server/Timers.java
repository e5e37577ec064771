package dev.etx.verification.internal.simulation.server;

import dev.etx.consensus.internal.register.Scheduler;
import dev.etx.verification.internal.simulation.engine.Machine;
import dev.etx.verification.internal.simulation.engine.Timeline;

/** One incarnation's timers, on its process's clock. */
final class Timers implements Scheduler {
  private final Timeline time;
  private final Machine machine;
  private boolean stopped;

  Timers(Timeline time, Machine machine) {
    this.time = time;
    this.machine = machine;
  }

  @Override
  public long nowMillis() {
    return machine.clockMillis();
  }

  @Override
  public Timer after(long delayMillis, Runnable task) {
    var alarm = new Alarm(task);
    time.after(delayMillis, () -> machine.input(alarm));
    return alarm;
  }

  void stop() {
    stopped = true;
  }

  /** It can still be cancelled while it waits for a paused process. */
  private final class Alarm implements Timer, Runnable {
    private final Runnable task;
    private boolean cancelled;

    Alarm(Runnable task) {
      this.task = task;
    }

    @Override
    public void cancel() {
      cancelled = true;
    }

    @Override
    public void run() {
      if (!cancelled && !stopped) {
        task.run();
      }
    }
  }
}
