package dev.etx.verification.internal.simulation.engine;

import dev.etx.consensus.internal.register.Scheduler;
import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** True time, which nothing in the protocol can read, and all that is due to happen in it. */
public final class Timeline {
  /** Far more than any run needs, so that a storm of messages fails instead of hanging. */
  private static final long MAX_EVENTS = 5_000_000;

  private final PriorityQueue<Event> due = new PriorityQueue<>();
  private long nowMillis;
  private long scheduled;
  private long digest;

  public long nowMillis() {
    return nowMillis;
  }

  public Scheduler.Timer after(long delayMillis, Runnable task) {
    if (++scheduled > MAX_EVENTS) {
      throw new Violation(Property.DRAINED, "the run has not gone quiet after many events");
    }
    var event = new Event(nowMillis + Math.max(0, delayMillis), scheduled, task);
    due.add(event);
    return event;
  }

  public void runFor(long millis) {
    runUntil(() -> false, millis);
  }

  /** Stops right after the event that makes the condition hold. Returns whether it does. */
  public boolean runUntil(BooleanSupplier condition, long limitMillis) {
    long end = nowMillis + limitMillis;
    while (!condition.getAsBoolean()) {
      Event event = due.peek();
      if (event == null || event.atMillis > end) {
        nowMillis = end;
        return false;
      }
      due.remove();
      nowMillis = event.atMillis;
      if (event.task != null) {
        digest = mix(mix(digest, event.atMillis), event.order);
        event.task.run();
      }
    }
    return true;
  }

  /** Covers the time and the order of every event so far. */
  public long digest() {
    return digest;
  }

  public long events() {
    return scheduled;
  }

  public static long mix(long digest, long value) {
    return Long.rotateLeft((digest ^ value) * 0x9E3779B97F4A7C15L, 29) + 1;
  }

  private static final class Event implements Comparable<Event>, Scheduler.Timer {
    private final long atMillis;
    private final long order;
    private @Nullable Runnable task;

    Event(long atMillis, long order, Runnable task) {
      this.atMillis = atMillis;
      this.order = order;
      this.task = task;
    }

    @Override
    public int compareTo(Event other) {
      int byTime = Long.compare(atMillis, other.atMillis);
      return byTime != 0 ? byTime : Long.compare(order, other.order);
    }

    @Override
    public void cancel() {
      task = null;
    }
  }
}
