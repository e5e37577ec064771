package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.consensus.internal.register.Incarnation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Figure 4's terminate() for a branch whose own connection is not at hand: it repeats a verdict
 * until the database no longer lists the branch, through any number of its crashes.
 */
final class Terminator {
  private final Context context;
  private final Seals seals;
  private final Map<Target, Termination> underWay = new HashMap<>();

  Terminator(Context context, Seals seals) {
    this.context = context;
    this.seals = seals;
  }

  boolean isTerminating(Attempt attempt, Database database) {
    return underWay.containsKey(new Target(attempt, database.name()));
  }

  void terminate(Attempt attempt, Database database, Verdict verdict, Runnable done) {
    var target = new Target(attempt, database.name());
    Termination termination = underWay.get(target);
    if (termination != null) {
      termination.waiting.add(done);
    } else {
      termination = new Termination(attempt, database, verdict);
      termination.waiting.add(done);
      underWay.put(target, termination);
      seals.hold(attempt);
      termination.evictIfNeeded();
    }
  }

  private final class Termination {
    final List<Runnable> waiting = new ArrayList<>();

    private final Attempt attempt;
    private final Database database;
    private final Verdict verdict;
    private final Backoff backoff = new Backoff(context, 4, context.settings().sweepMillis());
    private long evictAtMillis = context.nowMillis() + context.settings().undecidedMillis();

    Termination(Attempt attempt, Database database, Verdict verdict) {
      this.attempt = attempt;
      this.database = database;
      this.verdict = verdict;
    }

    /**
     * The owner's connection may hold the branch. A trusted owner may only be slow to finish it, so
     * it loses its connections late, and once.
     */
    void evictIfNeeded() {
      Incarnation owner = attempt.owner();
      boolean inTheWay = context.detector().suspects(owner) || context.nowMillis() >= evictAtMillis;
      if (inTheWay && !owner.equals(context.self()) && context.detector().hasMajority()) {
        context
            .databases()
            .evict(
                owner,
                database,
                evicted -> {
                  if (evicted) {
                    evictAtMillis = Long.MAX_VALUE;
                  }
                  decide();
                });
      } else {
        decide();
      }
    }

    private void decide() {
      database.finish(attempt, verdict, reply -> database.prepared(this::onListed));
    }

    private void onListed(Reply<List<Attempt>> reply) {
      if (reply instanceof Reply.Ok<List<Attempt>> listed && !listed.value().contains(attempt)) {
        underWay.remove(new Target(attempt, database.name()));
        seals.release(attempt);
        waiting.forEach(Runnable::run);
      } else {

        backoff.then(this::evictIfNeeded);
      }
    }
  }
}
