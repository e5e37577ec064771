package dev.etx.appserver.internal.host;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Turns at the connection pools. There are as many as the smallest pool has connections, and a
 * holder takes at most one connection from each pool. So two handlers can never each hold the last
 * connection of the pool that the other waits for.
 */
final class Slots {
  /** Extra turns, for transactions begun while their thread has another one suspended. */
  static final int RESERVE = 2;

  private static final ThreadLocal<Slot> OUTERMOST = new ThreadLocal<>();

  private final Semaphore ordinary;
  private final Semaphore reserve = new Semaphore(RESERVE, true);

  Slots(int count) {
    ordinary = new Semaphore(count, true);
  }

  /** Waits for a turn, and has none if the time runs out or the thread is interrupted. */
  Optional<Slot> take(Duration timeout) {
    Slot outer = OUTERMOST.get();
    boolean nested = outer != null && outer.withThread;
    if (nested && ordinary.tryAcquire()) {
      return Optional.of(new Slot(ordinary));
    }
    Semaphore source = nested ? reserve : ordinary;
    try {
      if (!source.tryAcquire(timeout.toNanos(), TimeUnit.NANOSECONDS)) {
        return Optional.empty();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    }
    var slot = new Slot(source);
    if (!nested) {
      OUTERMOST.set(slot);
    }
    return Optional.of(slot);
  }

  /** One turn. Any thread may give it back, any number of times. */
  static final class Slot {
    private final Semaphore source;
    private final AtomicBoolean released = new AtomicBoolean();
    private volatile boolean withThread = true;

    private Slot(Semaphore source) {
      this.source = source;
    }

    /** The turn will end whatever the thread that took it does next. */
    void handOver() {
      withThread = false;
    }

    void release() {
      handOver();
      if (released.compareAndSet(false, true)) {
        source.release();
      }
    }
  }
}
