package dev.etx.verification.internal.simulation.check;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.watch.feed.FeedItem;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import dev.etx.appserver.internal.watch.feed.FeedItem.Gap;
import dev.etx.appserver.internal.watch.feed.FeedItem.Loss;
import dev.etx.verification.internal.simulation.engine.CheckedProperty;
import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.engine.RunCounts;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Follows one server's feed, and holds each item against what truly happened before it. */
public final class FeedCheck {
  private final MessageLogs diaries;
  private final DatabaseCheck ledger;
  private final RunCounts tally;
  private final int journalEvents;
  private final Map<Incarnation, Long> shown = new HashMap<>();

  private final Set<Place> seenInDatabase = new HashSet<>();
  private final Set<Place> seenCommitted = new HashSet<>();

  /** Branches whose prepare was shown, and since then neither a commit nor a gap of its owner. */
  private final Set<Place> awaitingFirstCommit = new HashSet<>();

  private record Place(Attempt attempt, String database) {}

  public FeedCheck(MessageLogs diaries, DatabaseCheck ledger, RunCounts tally, int journalEvents) {
    this.diaries = diaries;
    this.ledger = ledger;
    this.tally = tally;
    this.journalEvents = journalEvents;
  }

  /** How many of a server's events have been shown, or gaps in their place. */
  public long shown(Incarnation server) {
    return shown.getOrDefault(server, 0L);
  }

  public void next(FeedItem item) {
    if (item instanceof Event event) {
      advance(event, event.number(), event.number());
      checkMessages(event);
      if (event.attempt() != null && event.database() != null) {
        checkDatabase(event, new Place(event.attempt(), event.database()));
      }
      tally.count(RarePath.FEED_EVENT);
    } else if (item instanceof Gap gap) {
      advance(gap, gap.first(), gap.last());
      boolean overwritten = gap.loss() == Loss.OVERWRITTEN;
      long stillKept = overwritten ? journalEvents : 0;
      CheckedProperty.FEED.require(
          gap.last() <= diaries.of(gap.server()).events() - stillKept, "%s is made up", gap);
      awaitingFirstCommit.removeIf(place -> place.attempt().owner().equals(gap.server()));
      tally.count(overwritten ? RarePath.FEED_GAP_OVERWRITTEN : RarePath.FEED_GAP_UNREACHABLE);
    }
  }

  private void advance(FeedItem item, long first, long last) {
    long before = shown(item.server());
    CheckedProperty.CAUSAL.require(
        first == before + 1 && last >= first, "%s follows %d", item, before);
    shown.put(item.server(), last);
  }

  private void checkMessages(Event event) {
    diaries
        .of(event.server())
        .causesOf(event.number())
        .forEach(
            (server, count) ->
                CheckedProperty.CAUSAL.require(
                    shown(server) >= count,
                    "%s comes before event %d of %s",
                    event,
                    count,
                    server));
  }

  /** Only a write that must have been a read's cause is held against that read. */
  private void checkDatabase(Event event, Place place) {
    Set<Place> effects = Set.of();
    switch (event.kind()) {
      case IN_DOUBT -> seenInDatabase.add(place);
      case FOUND -> {
        seenInDatabase.add(place);
        seenCommitted.add(place);
        if (!event.server().equals(place.attempt().owner())) {
          tally.count(RarePath.FEED_READ_OF_ANOTHERS_RECEIPT);
        }
      }
      case PREPARE -> {
        effects = seenInDatabase;
        awaitingFirstCommit.add(place);
      }
      case COMMIT_ONE_PHASE -> effects = seenCommitted;
      case COMMIT -> {
        if (awaitingFirstCommit.remove(place)
            && !diaries.isContested(place.attempt())
            && !ledger.wasInterferedWith(place.attempt().request())) {
          effects = seenCommitted;
        }
      }
      default -> {}
    }
    CheckedProperty.CAUSAL.require(
        !effects.contains(place), "%s comes after a read of its effect on %s", event, place);
  }
}
