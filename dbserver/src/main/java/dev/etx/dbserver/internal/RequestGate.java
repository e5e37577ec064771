package dev.etx.dbserver.internal;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

/** Lets the requests of one database in, and holds new ones back while a state is sealed. */
final class RequestGate {
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
  private static final long PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final Map<Thread, Long> enteredAtNanos = new HashMap<>();
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition opened = lock.newCondition();
  private final Condition left = lock.newCondition();
  private boolean closed;

  void enter() {
    lock.lock();
    try {
      while (closed) {
        opened.awaitUninterruptibly();
      }
      enteredAtNanos.put(Thread.currentThread(), System.nanoTime());
    } finally {
      lock.unlock();
    }
  }

  void leave() {
    lock.lock();
    try {
      enteredAtNanos.remove(Thread.currentThread());
      left.signal();
    } finally {
      lock.unlock();
    }
  }

  /**
   * Closes the gate, and gives running requests a moment to finish. Those that wait for a row or
   * run long stay inside, so the caller must still check that nothing moved.
   */
  void close() throws InterruptedException {
    lock.lock();
    try {
      closed = true;
      while (isAnyAboutToFinish()) {
        left.awaitNanos(POLL_NANOS);
      }
    } finally {
      lock.unlock();
    }
  }

  void open() {
    lock.lock();
    try {
      closed = false;
      opened.signalAll();
    } finally {
      lock.unlock();
    }
  }

  private boolean isAnyAboutToFinish() {
    long now = System.nanoTime();
    for (Map.Entry<Thread, Long> request : enteredAtNanos.entrySet()) {
      if (now - request.getValue() < PATIENCE_NANOS
          && request.getKey().getState() != Thread.State.TIMED_WAITING) {
        return true;
      }
    }
    return false;
  }
}
