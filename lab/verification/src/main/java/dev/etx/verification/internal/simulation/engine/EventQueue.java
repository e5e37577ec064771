package dev.etx.verification.internal.simulation.engine;

import dev.etx.appserver.internal.register.Scheduler;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * True time, which nothing in the protocol can read, and all that is due to happen in it. Events
 * wait on a wheel with a slot for each millisecond, which is much faster than a heap.
 */
public final class EventQueue {
  /** Far more than any run needs, so that a storm of messages fails instead of hanging. */
  private static final long MAX_EVENTS = 5_000_000;

  private static final int SLOTS = 1024;

  private final @Nullable Event[] heads = new Event[SLOTS];
  private final @Nullable Event[] tails = new Event[SLOTS];

  /** Events of the current slot that are due in a later turn of the wheel. */
  private final List<Event> notYet = new ArrayList<>();

  private long nowMillis;
  private long scheduled;
  private long digest;

  public long nowMillis() {
    return nowMillis;
  }

  public Scheduler.Timer after(long delayMillis, Runnable task) {
    if (++scheduled > MAX_EVENTS) {
      throw new PropertyViolation(
          CheckedProperty.DRAINED, "the run has not gone quiet after many events");
    }
    var event = new Event(nowMillis + Math.max(0, delayMillis), scheduled, task);
    append(event);
    return event;
  }

  public void runFor(long millis) {
    runUntil(() -> false, millis);
  }

  /** Stops right after the event that makes the condition hold. Returns whether it does. */
  public boolean runUntil(BooleanSupplier condition, long limitMillis) {
    long end = nowMillis + limitMillis;
    while (!condition.getAsBoolean()) {
      Event event = takeNext(end);
      if (event == null) {
        return false;
      }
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

  public static long mix(long digest, long value) {
    return Long.rotateLeft((digest ^ value) * 0x9E3779B97F4A7C15L, 29) + 1;
  }

  private @Nullable Event takeNext(long endMillis) {
    while (true) {
      int slot = slot(nowMillis);
      for (Event event = heads[slot]; event != null; event = heads[slot]) {
        heads[slot] = event.next;
        if (event.atMillis == nowMillis) {
          return event;
        }
        notYet.add(event);
      }
      if (nowMillis == endMillis) {
        return null;
      }
      if (!notYet.isEmpty()) {
        notYet.forEach(this::append);
        notYet.clear();
      }
      nowMillis++;
    }
  }

  private void append(Event event) {
    int slot = slot(event.atMillis);
    Event tail = tails[slot];
    event.next = null;
    if (tail == null || heads[slot] == null) {
      heads[slot] = event;
    } else {
      tail.next = event;
    }
    tails[slot] = event;
  }

  private static int slot(long millis) {
    return (int) (millis & (SLOTS - 1));
  }

  private static final class Event implements Scheduler.Timer {
    private final long atMillis;
    private final long order;
    private @Nullable Runnable task;
    private @Nullable Event next;

    Event(long atMillis, long order, Runnable task) {
      this.atMillis = atMillis;
      this.order = order;
      this.task = task;
    }

    @Override
    public void cancel() {
      task = null;
    }
  }
}
