package dev.etx.verification.internal.simulation.database;

import dev.etx.verification.internal.simulation.engine.SimulationContext;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/**
 * The changes that a database shows and its synchronous standby does not have yet. They become
 * durable in order. With no standby, each is durable at once.
 */
final class WriteAheadLog {
  private final SimulationContext stage;
  private final boolean hasStandby;
  private final int timeoutMillis;
  private final Deque<Change> unreplicated = new ArrayDeque<>();
  private final List<Consumer<Boolean>> waiting = new ArrayList<>();
  private boolean standbyUp = true;

  WriteAheadLog(SimulationContext stage, boolean hasStandby, int timeoutMillis) {
    this.stage = stage;
    this.hasStandby = hasStandby;
    this.timeoutMillis = timeoutMillis;
  }

  /** Logs a change that is already visible. One of the two runs later, or the first at once. */
  void append(Runnable onDurable, Runnable undo) {
    if (hasStandby) {
      unreplicated.add(new Change(onDurable, undo));
      stage.time().after(stage.latencyMillis(), this::replicate);
    } else {
      onDurable.run();
    }
  }

  /** The barrier: says whether all that is visible now became durable in time. */
  void sync(Consumer<Boolean> done) {
    if (unreplicated.isEmpty()) {
      done.accept(true);
      return;
    }
    waiting.add(done);
    Runnable giveUp =
        () -> {
          if (waiting.remove(done)) {
            done.accept(false);
          }
        };
    stage.time().after(timeoutMillis, giveUp);
  }

  void stopStandby() {
    standbyUp = false;
  }

  void startStandby() {
    standbyUp = true;
    replicate();
  }

  /** The standby takes over. It has either all that it had not confirmed, or none of it. */
  void promote(boolean received) {
    wake(false);
    while (!received && !unreplicated.isEmpty()) {
      unreplicated.removeLast().undo.run();
    }
    startStandby();
  }

  private void replicate() {
    if (standbyUp) {
      while (!unreplicated.isEmpty()) {
        unreplicated.removeFirst().onDurable.run();
      }
      wake(true);
    }
  }

  private void wake(boolean durable) {
    List<Consumer<Boolean>> woken = List.copyOf(waiting);
    waiting.clear();
    woken.forEach(done -> done.accept(durable));
  }

  private record Change(Runnable onDurable, Runnable undo) {}
}
