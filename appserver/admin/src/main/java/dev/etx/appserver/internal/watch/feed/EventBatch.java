package dev.etx.appserver.internal.watch.feed;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import dev.etx.appserver.internal.watch.note.NoteReader;
import dev.etx.appserver.internal.watch.note.NoteWriter;
import java.util.ArrayList;
import java.util.List;

/**
 * The next events of one server, as it tells them to a watching one.
 *
 * @param recorded how many events it had by then, which may be more than it tells
 */
record EventBatch(String member, long recorded, List<Event> events) {
  private static final int MAX_BYTES = 192 << 10;
  private static final EventKind[] KINDS = EventKind.values();

  static void write(EventJournal journal, long after, int maxEvents, NoteWriter out) {
    long first = journal.events().firstAfter(after);
    long last = Math.min(journal.count(), first + maxEvents - 1);
    out.text(journal.member()).incarnation(journal.self()).number(journal.count()).number(first);
    for (long number = first; number <= last && out.length() < MAX_BYTES; number++) {
      Event event = journal.events().get(number);
      out.flag(true).number(event.micros()).counts(event.past()).choice(event.kind());
      out.request(event.request()).attempt(event.attempt()).text(event.database());
      out.text(event.key()).incarnation(event.peer()).text(event.detail());
    }
    out.flag(false);
  }

  static EventBatch read(NoteReader in) {
    String member = in.text();
    Incarnation server = in.incarnation();
    long recorded = in.count();
    List<Event> events = new ArrayList<>();
    for (long number = in.count(); in.flag(); number++) {
      events.add(
          new Event(
              member,
              server,
              number,
              in.number(),
              in.counts(),
              in.choice(KINDS),
              in.requestOrNull(),
              in.attemptOrNull(),
              in.textOrNull(),
              in.textOrNull(),
              in.incarnationOrNull(),
              in.textOrNull()));
    }
    return new EventBatch(member, recorded, events);
  }
}
