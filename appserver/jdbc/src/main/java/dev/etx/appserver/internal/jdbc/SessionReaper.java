package dev.etx.appserver.internal.jdbc;

import java.time.Duration;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Ends abandoned sessions in the database, in the background, and tries until they are gone. */
final class SessionReaper implements AutoCloseable {
  private static final Duration RETRY = Duration.ofMillis(250);

  /** Far more sessions than a database admits, so one beyond it loses nothing that matters. */
  private static final int MAX_WAITING = 10_000;

  /** Ends the sessions that bear a mark. */
  interface Evictor {
    void evict(long mark) throws DatabaseException;
  }

  private final Evictor evictor;
  private final ScheduledThreadPoolExecutor thread;

  SessionReaper(String database, Evictor evictor) {
    this.evictor = evictor;
    this.thread =
        new ScheduledThreadPoolExecutor(
            1,
            task -> {
              Thread made = new Thread(task, "etx-" + database + "-reaper");
              made.setDaemon(true);
              return made;
            },
            new ThreadPoolExecutor.DiscardPolicy());
    thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
  }

  void reap(long mark) {
    schedule(mark, Duration.ZERO);
  }

  @SuppressWarnings("FutureReturnValueIgnored")
  private void schedule(long mark, Duration delay) {
    if (thread.getQueue().size() < MAX_WAITING) {
      thread.schedule(() -> evict(mark), delay.toMillis(), TimeUnit.MILLISECONDS);
    }
  }

  private void evict(long mark) {
    try {
      evictor.evict(mark);
    } catch (DatabaseException e) {
      schedule(mark, RETRY);
    }
  }

  /** It does not interrupt, which would make an embedded H2 close its file. */
  @Override
  public void close() {
    thread.shutdown();
  }
}
