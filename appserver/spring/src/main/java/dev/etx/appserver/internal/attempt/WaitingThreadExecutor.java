package dev.etx.appserver.internal.attempt;

import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a thread that waits for the protocol run the SQL it is waiting for. It takes one call at a
 * time. A call that comes while it is busy or after it has left goes to a pool, so parallel calls
 * stay parallel and late ones are still served.
 */
final class WaitingThreadExecutor implements Executor {
  private final Thread owner = Thread.currentThread();
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();
  private final Executor overflow;
  private @Nullable Runnable waiting;
  private boolean free;

  WaitingThreadExecutor(Executor overflow) {
    this.overflow = overflow;
  }

  @Override
  public void execute(Runnable call) {
    lock.lock();
    try {
      if (free && waiting == null) {
        waiting = call;
        changed.signal();
        return;
      }
    } finally {
      lock.unlock();
    }
    overflow.execute(call);
  }

  /**
   * If this is the owner's thread, promises that it is on its way to {@link #serveUntil}. It says
   * so before it gives the protocol an input, so that the call which that input causes stays here.
   */
  void expectCalls() {
    if (Thread.currentThread() == owner) {
      lock.lock();
      try {
        free = true;
      } finally {
        lock.unlock();
      }
    }
  }

  /** Has the owner look at its condition again. */
  void wake() {
    lock.lock();
    try {
      changed.signal();
    } finally {
      lock.unlock();
    }
  }

  /** Runs calls until the condition holds. The protocol's own timers bound the wait. */
  void serveUntil(BooleanSupplier condition) {
    while (true) {
      Runnable call = next(condition);
      if (call == null) {
        return;
      }
      if (!condition.getAsBoolean() || !passOn(call)) {
        call.run();
      }
    }
  }

  private @Nullable Runnable next(BooleanSupplier condition) {
    lock.lock();
    try {
      free = true;
      while (waiting == null && !condition.getAsBoolean()) {
        changed.awaitUninterruptibly();
      }
      free = false;
      Runnable call = waiting;
      waiting = null;
      return call;
    } finally {
      lock.unlock();
    }
  }

  private boolean passOn(Runnable call) {
    try {
      overflow.execute(call);
      return true;
    } catch (RejectedExecutionException full) {
      return false;
    }
  }
}
