package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.InDoubtBranch;
import dev.etx.appserver.internal.port.DatabasePort;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Watches one database's list of prepared branches, and hands each that its owner will not finish
 * to the cleaner or the settler. It stands in for the paper's Ready message, and catches a branch
 * that was prepared after its abort.
 */
final class BranchSweeper {
  private final NodeComponents components;
  private final NodeContext context;
  private final DatabasePort database;
  private final AttemptCleaner cleaner;
  private final AttemptSettler settler;

  /** Unlike those below, it is kept up without a majority too. */
  private final FirstSeen listed = new FirstSeen();

  private final FirstSeen seen = new FirstSeen();
  private final FirstSeen decided = new FirstSeen();
  private final FirstSeen lost = new FirstSeen();
  private final FirstSeen orphaned = new FirstSeen();
  private boolean up;
  private boolean listing;
  private boolean wantedAgain;

  BranchSweeper(
      NodeComponents components,
      DatabasePort database,
      AttemptCleaner cleaner,
      AttemptSettler settler) {
    this.components = components;
    this.database = database;
    this.cleaner = cleaner;
    this.settler = settler;
    context = components.context();
  }

  /** Whether the database answered the last time it was asked. */
  boolean isUp() {
    return up;
  }

  /** The last list, which still stands while the database is down. */
  Stream<InDoubtBranch> inDoubt() {
    long now = context.nowMillis();
    return listed.attempts().stream()
        .map(
            attempt -> new InDoubtBranch(database.name(), attempt, listed.ageMillis(attempt, now)));
  }

  void run() {
    wantedAgain = listing;
    if (!listing && !context.shutdown().hasHappened()) {
      listing = true;
      database.prepared(
          reply -> {
            up = reply.isOk();
            reply.match(this::onListed, fault -> {});
            listing = false;
            if (wantedAgain && up) {
              run();
            }
          });
    }
  }

  private void onListed(List<Attempt> prepared) {
    long now = context.nowMillis();
    listed.update(prepared, now);
    // A minority cannot tell a dead owner from its own isolation.
    boolean mayAct = context.detector().hasMajority() && !context.shutdown().hasHappened();
    List<Attempt> judged = mayAct ? prepared : List.of();
    seen.update(judged, now);
    decided.update(those(judged, attempt -> components.decisions().read(attempt).isPresent()), now);
    lost.update(those(judged, components.decisions()::isLost), now);
    orphaned.update(those(judged, attempt -> context.detector().suspects(attempt.owner())), now);
    for (Attempt attempt : judged) {
      if (!components.terminator().isTerminating(attempt, database)) {
        handOver(attempt, now);
      }
    }
  }

  private static List<Attempt> those(List<Attempt> attempts, Predicate<Attempt> test) {
    return attempts.stream().filter(test).toList();
  }

  /**
   * Slow is not dead: a trusted owner keeps its attempt for as long as it may be waiting for a
   * vote. Applying a verdict that is already decided takes nothing from it, so that is done sooner.
   */
  private void handOver(Attempt attempt, long now) {
    ProtocolSettings settings = context.settings();
    long ageMillis = seen.ageMillis(attempt, now);
    if (ageMillis > 0) {
      context.detector().doubt(attempt.owner());
    }
    boolean suspected = orphaned.attempts().contains(attempt);
    if (!suspected && !lost.attempts().contains(attempt) && ageMillis < settings.overdueMillis()) {
      return;
    }
    long deference = context.deferenceMillis(context.detector().rank(attempt.voters()));
    boolean overdue =
        decided.ageMillis(attempt, now) >= Math.max(settings.overdueMillis(), deference)
            || ageMillis >= Math.max(settings.undecidedMillis(), deference);
    boolean abandoned =
        suspected
            ? orphaned.ageMillis(attempt, now) >= deference
            : overdue && !attempt.owner().equals(context.self());
    if (abandoned && components.decisions().isWithinReach(attempt)) {
      cleaner.clean(attempt, database);
    }
    // An attempt that ended well while the list was on its way is closed too, so look twice.
    boolean staysLost =
        lost.ageMillis(attempt, now) >= patienceMillis(attempt, suspected) + deference;
    // Voters that are alive may still be unable to reach each other or this database.
    long cleanedBy = suspected ? settings.overdueMillis() : settings.undecidedMillis();
    if (staysLost || ageMillis >= cleanedBy + settings.overdueMillis() + deference) {
      settler.settle(attempt);
    }
  }

  /**
   * Replicas cannot hear listed members, or older servers with no list, and the reverse. So each
   * allows the other's branches longer. A replica that is suspected has no register to wait for.
   */
  private long patienceMillis(Attempt attempt, boolean suspected) {
    boolean alone = context.detector().voters().quorum() == 1;
    if (alone != (attempt.voters().quorum() == 1)) {
      return context.settings().overdueMillis();
    }
    if (alone && !attempt.owner().equals(context.self())) {
      return suspected ? 0 : context.settings().overdueMillis();
    }
    return context.settings().settleAfterMillis();
  }
}
