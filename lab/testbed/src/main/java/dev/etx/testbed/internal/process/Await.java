package dev.etx.testbed.internal.process;

import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Bounded waits for a condition. */
public final class Await {
  /** Long enough for a Spring Boot application to start on an overloaded machine. */
  public static final Duration PATIENCE = Duration.ofMinutes(3);

  private static final long LONGEST_PAUSE_MILLIS = 100;

  private Await() {}

  /** Waits for the condition, and fails with "gave up waiting for {@code what}". */
  public static void until(String what, BooleanSupplier condition) {
    if (!within(PATIENCE, condition)) {
      throw new TestbedException(
          "gave up waiting for " + what + " after " + PATIENCE.toSeconds() + " s");
    }
  }

  /** Whether the condition came true in time. The pause between looks is 5% of the time waited. */
  public static boolean within(Duration limit, BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      Duration waited = Duration.ofNanos(System.nanoTime() - start);
      if (waited.compareTo(limit) >= 0) {
        return false;
      }
      pause(Duration.ofMillis(Math.min(LONGEST_PAUSE_MILLIS, 2 + waited.toMillis() / 20)));
    }
    return true;
  }

  public static void pause(Duration length) {
    try {
      Thread.sleep(length.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new TestbedException("interrupted", e);
    }
  }
}
