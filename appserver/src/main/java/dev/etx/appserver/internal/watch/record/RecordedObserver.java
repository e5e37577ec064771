package dev.etx.appserver.internal.watch.record;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Fault;
import dev.etx.appserver.internal.port.Observer;
import dev.etx.appserver.internal.watch.feed.Journal;
import dev.etx.appserver.internal.watch.feed.Kind;
import dev.etx.appserver.internal.watch.report.Activity;
import dev.etx.consensus.internal.register.Incarnation;
import java.util.UUID;

/** Records the protocol's steps, and passes each on. */
record RecordedObserver(Journal journal, Listings listings, Activity activity, Observer next)
    implements Observer {
  /** The call records this one, since it knows the key. */
  @Override
  public void started(Attempt attempt) {
    next.started(attempt);
  }

  @Override
  public void slow(Attempt attempt, long ageMillis) {
    next.slow(attempt, ageMillis);
  }

  @Override
  public void aborted(Attempt attempt, Fault cause) {
    journal.step(Kind.ABORTED, attempt, null, cause.name());
    next.aborted(attempt, cause);
  }

  @Override
  public void proposing(Attempt attempt, Verdict verdict) {
    listings.actOn(attempt);
    journal.step(Kind.PROPOSED, attempt, null, verdict.name());
    next.proposing(attempt, verdict);
  }

  @Override
  public void decided(Attempt attempt, Verdict verdict) {
    journal.step(Kind.DECIDED, attempt, null, verdict.name());
    next.decided(attempt, verdict);
  }

  @Override
  public void cleaned(Attempt attempt, String database, Verdict verdict) {
    journal.step(Kind.CLEANED, attempt, database, verdict.name());
    next.cleaned(attempt, database, verdict);
  }

  @Override
  public void sealed(Attempt attempt) {
    journal.step(Kind.SEALED, attempt, null, null);
    next.sealed(attempt);
  }

  @Override
  public void fenced(Incarnation incarnation, String database) {
    journal.peer(Kind.FENCED, incarnation, database, null);
    next.fenced(incarnation, database);
  }

  @Override
  public void settled(Attempt attempt, Verdict verdict) {
    listings.actOn(attempt);
    journal.step(Kind.SETTLED, attempt, null, verdict.name());
    next.settled(attempt, verdict);
  }

  @Override
  public void retired(Incarnation incarnation) {
    journal.peer(Kind.RETIRED, incarnation, null, null);
    next.retired(incarnation);
  }

  @Override
  public void finishedByHand(UUID request, Attempt attempt, String database) {
    journal.step(Kind.FINISHED_BY_HAND, attempt, database, null);
    activity.foundFinishedByHand();
    next.finishedByHand(request, attempt, database);
  }

  @Override
  public void expired(String database, int receipts) {
    next.expired(database, receipts);
  }
}
