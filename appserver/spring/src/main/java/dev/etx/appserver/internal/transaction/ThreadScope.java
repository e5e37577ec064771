package dev.etx.appserver.internal.transaction;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The transactions that one thread has open, and the attempt that they are part of, if any. */
final class ThreadScope {
  final @Nullable RunningAttempt attempt;

  /** The latest first. */
  final Deque<ManagedTransaction> managed = new ArrayDeque<>();

  /** One of these may be ended without being resumed. */
  final List<JtaTransaction> suspendedJta = new ArrayList<>();

  @Nullable JtaTransaction jta;

  ThreadScope(@Nullable RunningAttempt attempt) {
    this.attempt = attempt;
  }

  boolean isIdle() {
    return attempt == null && managed.isEmpty() && jta == null;
  }

  /** The attempt that work on this thread would now be part of. */
  @Nullable RunningAttempt joinedAttempt() {
    boolean independent =
        suspendedJta.stream().anyMatch(JtaTransaction::isOpen)
            || (jta != null && jta.attempt() == null)
            || managed.stream()
                .anyMatch(transaction -> transaction.independent && !transaction.isOver());
    return independent ? null : attempt;
  }
}
