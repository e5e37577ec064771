package dev.etx.appserver.internal.transaction;

import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The end of a transaction's timeout. */
record TransactionDeadline(int seconds, long endNanos) {
  /** None, unless the timeout is positive. */
  static @Nullable TransactionDeadline after(int seconds) {
    return seconds > 0
        ? new TransactionDeadline(seconds, System.nanoTime() + TimeUnit.SECONDS.toNanos(seconds))
        : null;
  }

  /** Rounded up. */
  int secondsLeft() {
    return (int) Math.ceil((endNanos - System.nanoTime()) / 1e9);
  }
}
