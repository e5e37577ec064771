package dev.etx.client.internal.http;

import dev.etx.client.internal.retry.Cancellable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;

/**
 * The threads that all clients share. They are daemons and end when idle, so none needs closing.
 */
final class ClientThreads {
  /** Bounded by each client's limit on calls, and by one send per call and server. */
  private static final ExecutorService SENDERS = Executors.newCachedThreadPool(named("send"));

  private static final ScheduledThreadPoolExecutor TIMERS =
      new ScheduledThreadPoolExecutor(1, named("timer"));

  static {
    TIMERS.setRemoveOnCancelPolicy(true);
    TIMERS.setKeepAliveTime(1, TimeUnit.MINUTES);
    TIMERS.allowCoreThreadTimeOut(true);
  }

  private ClientThreads() {}

  /** Cancelling interrupts the task. */
  static Cancellable run(Runnable task) {
    Future<?> running = SENDERS.submit(task);
    return () -> running.cancel(true);
  }

  /** The task may end a call and so run its caller's code, which must not hold up other timers. */
  static Cancellable after(long delayMillis, Runnable task) {
    Future<?> timer =
        TIMERS.schedule(() -> SENDERS.execute(task), delayMillis, TimeUnit.MILLISECONDS);
    return () -> timer.cancel(false);
  }

  private static ThreadFactory named(String job) {
    return task -> {
      // A shared thread must not inherit one caller's security context.
      var thread = new Thread(null, task, "etx-client-" + job, 0, false);
      thread.setDaemon(true);
      return thread;
    };
  }
}
