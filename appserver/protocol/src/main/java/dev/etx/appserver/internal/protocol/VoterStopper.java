package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Stops every voter of one attempt. A voter that answers seals it. Any other is fenced in every
 * database, even one known to be dead: its last COMMIT may still be in a socket buffer.
 */
final class VoterStopper {
  private final NodeContext context;
  private final AttemptSeals seals;
  private final Attempt attempt;
  private final OnceCallback<Boolean> done;
  private final Set<Incarnation> running;
  private final Set<Incarnation> fencing = new HashSet<>();
  private long waitedMillis;

  VoterStopper(NodeComponents components, Attempt attempt, Consumer<Boolean> done) {
    this.attempt = attempt;
    context = components.context();
    seals = components.seals();
    running = new LinkedHashSet<>(attempt.voters().list());
    this.done =
        new OnceCallback<>(
            stopped -> {
              seals.stopListening(attempt);
              done.accept(stopped);
            });
  }

  void start() {
    seals.listen(attempt, this::onStopped);
    press();
  }

  private void press() {
    if (!context.detector().hasMajority() || context.shutdown().hasHappened()) {
      done.accept(false);
    }
    boolean overdue = waitedMillis >= context.settings().overdueMillis();
    for (Incarnation voter : List.copyOf(running)) {
      if (done.isSpent()) {
        return;
      }
      if (voter.equals(context.self()) || (context.detector().trusts(voter) && !overdue)) {
        seals.ask(voter, attempt);
      } else if (fencing.add(voter)) {
        context.databases().fenceEverywhere(voter, fenced -> onFenced(voter, fenced));
      }
    }
    long periodMillis = context.settings().sweepMillis();
    waitedMillis += periodMillis;
    if (!done.isSpent()) {
      context.scheduler().after(periodMillis, this::press);
    }
  }

  private void onFenced(Incarnation voter, boolean fenced) {
    if (fenced) {
      onStopped(voter);
    } else {
      done.accept(false);
    }
  }

  private void onStopped(Incarnation voter) {
    running.remove(voter);
    if (running.isEmpty()) {
      done.accept(true);
    }
  }
}
