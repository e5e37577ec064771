package dev.etx.appserver.internal.watch.feed;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.watch.note.NoteExchange;
import dev.etx.appserver.internal.watch.note.NoteTopic;
import dev.etx.appserver.internal.watch.note.PeerDirectory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The cluster's events in causal order. While someone reads, this server asks every other, round
 * after round, for the events after the last that it has. So a lost note needs no resending, a
 * round bounds the work that watching causes, and a reader that falls behind holds nobody up.
 */
public final class CausalFeed {
  private static final long LEASE_MILLIS = 30_000;
  private static final long MIN_ROUND_MILLIS = 100;

  /** Where servers come and go, notes pass through etcd, which writes each to its disks. */
  private static final long MIN_ELASTIC_ROUND_MILLIS = 500;

  /** Keeps the notes of a large fleet to 40 questions a second. */
  private static final long ROUND_MILLIS_EACH = 25;

  private final PeerDirectory directory;
  private final NoteExchange notes;
  private final Scheduler scheduler;
  private final RingBuffer<FeedItem> items;
  private final CausalOrder order;
  private long leaseLeftMillis;

  public CausalFeed(
      EventJournal journal,
      PeerDirectory directory,
      NoteExchange notes,
      Scheduler scheduler,
      FeedCapacity capacity) {
    this.directory = directory;
    this.notes = notes;
    this.scheduler = scheduler;
    items = new RingBuffer<>(capacity.feedItems());
    order = new CausalOrder(capacity.journalEvents() + capacity.batchEvents(), items::add);
    notes.serve(
        NoteTopic.EVENTS,
        (after, out) -> EventBatch.write(journal, after, capacity.batchEvents(), out));
    notes.listen(NoteTopic.EVENTS, EventBatch::read, order::take);
  }

  /** Reads on from a cursor, or from the oldest item, and renews the lease. */
  public FeedPage read(@Nullable FeedCursor cursor, int limit) {
    renew();
    Incarnation self = directory.detector().self();
    boolean continues = cursor != null && cursor.observer().equals(self);
    long after = cursor != null && continues ? Math.min(cursor.position(), items.last()) : 0;
    long first = items.firstAfter(after);
    long last = Math.min(items.last(), first - 1 + Math.max(0, limit));
    return new FeedPage(
        LongStream.rangeClosed(first, last).mapToObj(items::get).toList(),
        new FeedCursor(self, last).toString(),
        continues ? first - 1 - after : 0,
        cursor != null && !continues,
        last == items.last() && order.sources().stream().noneMatch(EventSource::hasBacklog));
  }

  private void renew() {
    boolean lapsed = leaseLeftMillis <= 0;
    leaseLeftMillis = LEASE_MILLIS;
    if (lapsed) {
      order.sources().forEach(EventSource::expectBacklog);
      askAround();
    }
  }

  private void askAround() {
    long round = order.startRound();
    List<Incarnation> reachable = directory.reachable();
    reachable.forEach(order::source);
    Map<Incarnation, String> names = directory.detector().members();
    List<EventSource> due = new ArrayList<>();
    for (EventSource source : order.sources()) {
      if (source.startRound(reachable.contains(source.server), names.get(source.server))) {
        due.add(source);
      }
    }
    due.forEach(source -> notes.ask(source.server, NoteTopic.EVENTS, round, source.fetched()));
    order.showWhatIsDue();
    long leastMillis =
        directory.configured().isEmpty() ? MIN_ELASTIC_ROUND_MILLIS : MIN_ROUND_MILLIS;
    long roundMillis = Math.max(leastMillis, ROUND_MILLIS_EACH * reachable.size());
    scheduler.after(
        roundMillis,
        () -> {
          leaseLeftMillis -= roundMillis;
          if (leaseLeftMillis > 0) {
            askAround();
          }
        });
  }
}
