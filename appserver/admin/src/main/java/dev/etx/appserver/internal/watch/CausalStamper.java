package dev.etx.appserver.internal.watch;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.EventCounts;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.MessageStamp;
import dev.etx.appserver.internal.watch.feed.CausalPast;
import dev.etx.appserver.internal.watch.feed.EventJournal;
import dev.etx.appserver.internal.watch.note.NoteReader;
import dev.etx.appserver.internal.watch.note.NoteWriter;
import dev.etx.appserver.internal.watch.snapshot.SnapshotParticipant;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Puts a stamp on all that leaves an incarnation, and takes it off all that arrives. A server that
 * records nothing stamps nothing, until it meets a stamp that it has to pass on.
 */
public final class CausalStamper implements CausalStamps {
  private final EventJournal journal;
  private final CausalPast past;
  private final SnapshotParticipant cuts;
  private boolean stamping;
  private boolean seesChannels;

  CausalStamper(
      boolean recording, EventJournal journal, CausalPast past, SnapshotParticipant cuts) {
    this.stamping = recording;
    this.journal = journal;
    this.past = past;
    this.cuts = cuts;
  }

  @Override
  public void coverMessages() {
    seesChannels = true;
  }

  @Override
  public @Nullable MessageStamp sending(String member) {
    return stamping
        ? new MessageStamp(cuts.colour(), cuts.send(member), journal.count(), past.counts())
        : null;
  }

  @Override
  public void received(
      Incarnation from, MessageStamp stamp, Supplier<MessageStamp.Subject> subject) {
    stamping = true;
    cuts.receive(from, stamp, subject);
    past.hear(from.id(), stamp.events());
    past.hear(stamp.past());
  }

  @Override
  public Bytes outgoing() {
    EventCounts all = past.counts().raised(journal.self().id(), journal.count());
    return all.size() == 0 ? Bytes.EMPTY : new NoteWriter().counts(all).toBytes();
  }

  @Override
  public void incoming(Bytes stamp) {
    if (stamp.length() > 0) {
      try {
        past.hear(new NoteReader(stamp).counts());
      } catch (IllegalArgumentException unreadable) {
        // The value that it came with is still good, and only the feed's order can suffer.
      }
    }
  }

  /** Whether the members' messages pass through here, without which no cut can be made. */
  boolean seesChannels() {
    return seesChannels;
  }
}
