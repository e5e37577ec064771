package dev.etx.appserver.internal.watch.feed;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import java.util.UUID;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** One incarnation's latest events. Recording is on every request's path, and does nothing else. */
public final class EventJournal {
  private final String member;
  private final Incarnation self;
  private final CausalPast past;
  private final LongSupplier clockMicros;
  private final RingBuffer<Event> events;

  public EventJournal(
      String member, Incarnation self, CausalPast past, LongSupplier clockMicros, int capacity) {
    this.member = member;
    this.self = self;
    this.past = past;
    this.clockMicros = clockMicros;
    events = new RingBuffer<>(capacity);
  }

  public Incarnation self() {
    return self;
  }

  /** How many events have ever been recorded. */
  public long count() {
    return events.last();
  }

  /** Records a step of a call, and returns its time. */
  public long call(
      EventKind kind, Request request, @Nullable Attempt attempt, @Nullable String detail) {
    return add(kind, request.id(), attempt, null, request.key(), null, detail);
  }

  public void step(
      EventKind kind, Attempt attempt, @Nullable String database, @Nullable String detail) {
    add(kind, attempt.request(), attempt, database, null, null, detail);
  }

  public void peer(
      EventKind kind, Incarnation peer, @Nullable String database, @Nullable String detail) {
    add(kind, null, null, database, null, peer, detail);
  }

  String member() {
    return member;
  }

  RingBuffer<Event> events() {
    return events;
  }

  private long add(
      EventKind kind,
      @Nullable UUID request,
      @Nullable Attempt attempt,
      @Nullable String database,
      @Nullable String key,
      @Nullable Incarnation peer,
      @Nullable String detail) {
    long micros = clockMicros.getAsLong();
    events.add(
        new Event(
            member,
            self,
            count() + 1,
            micros,
            past.counts(),
            kind,
            request,
            attempt,
            database,
            key,
            peer,
            detail));
    return micros;
  }
}
