package dev.etx.verification.internal.simulation.database;

import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.engine.SimulationContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Exclusive row locks. Only the timeout breaks a deadlock. */
final class RowLocks {
  private final SimulationContext stage;
  private final int timeoutMillis;
  private final Map<Object, SimulatedTransaction> holders = new HashMap<>();
  private final List<Waiter> waiters = new ArrayList<>();

  RowLocks(SimulationContext stage, int timeoutMillis) {
    this.stage = stage;
    this.timeoutMillis = timeoutMillis;
  }

  /** Says whether the lock was granted, at once if it is free. */
  void acquire(SimulatedTransaction transaction, Object row, Consumer<Boolean> granted) {
    if (tryAcquire(transaction, row)) {
      granted.accept(true);
      return;
    }
    var waiter = new Waiter(transaction, row, granted);
    waiters.add(waiter);
    stage
        .time()
        .after(
            timeoutMillis,
            () -> {
              if (waiters.remove(waiter)) {
                stage.tally().count(RarePath.LOCK_TIMEOUT);
                granted.accept(false);
              }
            });
  }

  void releaseAll(SimulatedTransaction transaction) {
    transaction.locked.forEach(holders::remove);
    if (!waiters.isEmpty()) {
      stage.time().after(0, this::wake);
    }
  }

  /** Gives a transaction whose end was undone its locks again. */
  void restore(SimulatedTransaction transaction) {
    transaction.locked.forEach(row -> holders.put(row, transaction));
  }

  int held() {
    return holders.size();
  }

  private void wake() {
    for (Waiter waiter : List.copyOf(waiters)) {
      boolean ended = waiter.transaction.verdict != null;
      if (ended || tryAcquire(waiter.transaction, waiter.row)) {
        waiters.remove(waiter);
        waiter.granted.accept(!ended);
      }
    }
  }

  private boolean tryAcquire(SimulatedTransaction transaction, Object row) {
    SimulatedTransaction holder = holders.putIfAbsent(row, transaction);
    if (holder == null) {
      transaction.locked.add(row);
    }
    return holder == null || holder.equals(transaction);
  }

  private record Waiter(SimulatedTransaction transaction, Object row, Consumer<Boolean> granted) {}
}
