package dev.etx.appserver.internal.watch.feed;

import dev.etx.appserver.internal.register.EventCounts;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.watch.feed.EventSource.Held;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import dev.etx.appserver.internal.watch.feed.FeedItem.Gap;
import dev.etx.appserver.internal.watch.feed.FeedItem.Loss;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Raynal and Schiper's rule of delivery: an event is shown when its server's earlier ones have
 * been, and as many of every other server's as it had heard of. Their channels lose nothing; here a
 * cause that cannot be had becomes a gap, and is never shown afterwards.
 */
final class CausalOrder {
  private static final int MAX_SOURCES = 512;

  private final Map<Incarnation, EventSource> sources = new LinkedHashMap<>();
  private final DatabaseCauses writes = new DatabaseCauses();
  private final int maxWaiting;
  private final Consumer<FeedItem> show;
  private long round;

  /** How likely it is that an awaited event came after the read that waits for it. */
  private enum Doubt {
    NONE,
    /** An owner's commit of a branch whose prepare was shown. */
    SLIGHT,
    /** Any other commit may repeat one that is in a gap. */
    STRONG
  }

  /** What a source's next event waits for. */
  private record Wait(EventSource on, Doubt doubt) {}

  CausalOrder(int maxWaiting, Consumer<FeedItem> show) {
    this.maxWaiting = maxWaiting;
    this.show = show;
  }

  List<EventSource> sources() {
    return List.copyOf(sources.values());
  }

  EventSource source(Incarnation server) {
    return sources.computeIfAbsent(server, unused -> new EventSource(server, maxWaiting));
  }

  /** Returns the new round's number. */
  long startRound() {
    for (var oldest = sources.values().iterator();
        sources.size() > MAX_SOURCES && oldest.hasNext(); ) {
      EventSource source = oldest.next();
      if (!source.isTrusted() && source.waiting.isEmpty()) {
        oldest.remove();
      }
    }
    return ++round;
  }

  void take(Incarnation from, long askedRound, EventBatch batch) {
    source(from).take(batch, askedRound, round, this::onFetched);
    showWhatIsDue();
  }

  /** Patience with every server that the event names starts now, not one after another. */
  private void onFetched(Event event) {
    writes.fetched(event);
    for (int i = 0; i < event.past().size(); i++) {
      source(new Incarnation(event.past().idAt(i)));
    }
    if (event.attempt() != null) {
      source(event.attempt().owner());
    }
  }

  void showWhatIsDue() {
    for (boolean moved = true; moved; ) {
      moved = false;
      Map<EventSource, Wait> waits = new LinkedHashMap<>();
      for (EventSource source : sources()) {
        while (!source.waiting.isEmpty()) {
          Wait wait = waitOf(source.waiting.element());
          if (wait != null) {
            waits.put(source, wait);
            break;
          }
          showNext(source);
          moved = true;
        }
      }
      moved = moved || breakCircle(waits);
    }
  }

  private @Nullable Wait waitOf(Held held) {
    if (!(held.item() instanceof Event event)) {
      return null;
    }
    EventCounts past = event.past();
    for (int i = 0; i < past.size(); i++) {
      EventSource cause = source(new Incarnation(past.idAt(i)));
      if (cause.shown < past.countAt(i)) {
        if (!cause.waiting.isEmpty() || !cause.isSilent()) {
          return new Wait(cause, Doubt.NONE);
        }
        cause.lose(past.countAt(i), Loss.UNREACHABLE);
        showNext(cause);
      }
    }
    return DatabaseCauses.isRead(event) ? waitOfRead(event, held.round()) : null;
  }

  /** The write came before the read, so a server that is asked after the read has it to tell. */
  private @Nullable Wait waitOfRead(Event read, long arrivedRound) {
    Event prepare = writes.waitingPrepare(read);
    if (prepare != null) {
      return new Wait(source(prepare.server()), Doubt.NONE);
    }
    if (writes.isExplained(read)) {
      return null;
    }
    EventSource owner = read.attempt() == null ? null : source(read.attempt().owner());
    for (EventSource other : sources.values()) {
      boolean mayTell = (other.isTrusted() || other.equals(owner)) && !other.isSilent();
      if (mayTell && !other.isFull() && !other.isCompleteAfter(arrivedRound)) {
        return new Wait(other, Doubt.NONE);
      }
    }
    if (owner != null && !owner.isCompleteAfter(arrivedRound)) {
      owner.writeOff(round);
    }
    Event commit = writes.waitingCommit(read);
    if (commit == null) {
      return null;
    }
    EventSource sender = source(commit.server());
    boolean first = sender.equals(owner) && writes.wasPrepareShown(read);
    return new Wait(sender, first ? Doubt.SLIGHT : Doubt.STRONG);
  }

  /** If the commit that took effect was lost, a read may be waiting for one that came after it. */
  private boolean breakCircle(Map<EventSource, Wait> waits) {
    for (var entry : waits.entrySet()) {
      EventSource source = entry.getKey();
      long waitedRounds = round - source.waiting.element().round();
      Wait wait = entry.getValue();
      Doubt own = wait.doubt();
      if (own != Doubt.NONE && waitedRounds > EventSource.PATIENCE_ROUNDS) {
        // Only the most doubtful wait of a circle gives way.
        for (int hops = 0;
            wait != null && wait.doubt().compareTo(own) <= 0 && hops < waits.size();
            hops++) {
          if (wait.on().equals(source)) {
            showNext(source);
            return true;
          }
          wait = waits.get(wait.on());
        }
      }
    }
    return false;
  }

  private void showNext(EventSource source) {
    FeedItem item = source.waiting.remove().item();
    if (item instanceof Event event) {
      source.shown = event.number();
      writes.shown(event);
    } else {
      source.shown = ((Gap) item).last();
    }
    show.accept(item);
  }
}
