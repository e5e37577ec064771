package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.process.TestbedException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;

/** Lets a fault hold the other clients back for a moment. */
public final class LoadPause {
  private static final long SECONDS_TO_FALL_QUIET = 3;

  private final ReadWriteLock lock = new ReentrantReadWriteLock(true);

  /** Runs a client's request, after the lull if there is one. */
  public void outside(Runnable request) {
    lock.readLock().lock();
    try {
      request.run();
    } finally {
      lock.readLock().unlock();
    }
  }

  /** Runs the action with no request under way, or beside those that take too long to end. */
  void during(Runnable action) {
    boolean quiet = false;
    try {
      quiet = lock.writeLock().tryLock(SECONDS_TO_FALL_QUIET, TimeUnit.SECONDS);
      action.run();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new TestbedException("interrupted", e);
    } finally {
      if (quiet) {
        lock.writeLock().unlock();
      }
    }
  }
}
