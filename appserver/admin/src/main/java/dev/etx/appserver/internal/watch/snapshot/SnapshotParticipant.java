package dev.etx.appserver.internal.watch.snapshot;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.MessageStamp;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.watch.note.PeerDirectory;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot.MemberState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * One member's side of Chandy and Lamport's algorithm. Their marker must not be overtaken, and
 * these channels promise no order. So every message bears its sender's colour, and is a marker for
 * whoever has an older one; and every message is numbered, so that losses can be counted.
 */
public final class SnapshotParticipant {
  private static final int MAX_RECORDINGS = 4;
  private static final long KEEP_MILLIS = 10_000;

  private final Scheduler scheduler;
  private final Supplier<MemberState> state;
  private final Map<String, Counter> sent = new HashMap<>();
  private final Map<Incarnation, ArrivedMessages> arrived = new LinkedHashMap<>();
  private final List<LocalSnapshot> recordings = new ArrayList<>();
  private long colour;

  private static final class Counter {
    long count;
  }

  public SnapshotParticipant(Scheduler scheduler, Supplier<MemberState> state) {
    this.scheduler = scheduler;
    this.state = state;
  }

  public long colour() {
    return colour;
  }

  /** Counts a message to a member, and returns its number. */
  public long send(String member) {
    return ++sent.computeIfAbsent(member, unused -> new Counter()).count;
  }

  /** Must be called before the message has any effect. */
  public void receive(
      Incarnation from, MessageStamp stamp, Supplier<MessageStamp.Subject> subject) {
    reach(stamp.colour());
    ArrivedMessages arrivals = arrived.computeIfAbsent(from, unused -> new ArrivedMessages());
    if (arrivals.add(stamp.sequence())) {
      for (int i = 0; i < recordings.size(); i++) {
        recordings.get(i).receive(from, stamp, subject);
      }
    }
  }

  /** Keeps memory bounded, however many incarnations come and go. */
  public void forgetTheDead(Predicate<Incarnation> suspected) {
    var oldest = arrived.keySet().iterator();
    while (arrived.size() > PeerDirectory.MAX_ASKED && oldest.hasNext()) {
      if (suspected.test(oldest.next())) {
        oldest.remove();
      }
    }
  }

  /** Records the state, unless that has been done for this snapshot or a later one. */
  void reach(long snapshot) {
    if (snapshot <= colour) {
      return;
    }
    colour = snapshot;
    Map<String, Long> sentBefore = new TreeMap<>();
    sent.forEach((member, counter) -> sentBefore.put(member, counter.count));
    var recording = new LocalSnapshot(colour, state.get(), sentBefore, arrived);
    recordings.add(recording);
    if (recordings.size() > MAX_RECORDINGS) {
      recordings.remove(0);
    }
    scheduler.after(KEEP_MILLIS, () -> recordings.remove(recording));
  }

  /** Empty if this member went straight to a later snapshot, or has dropped this one. */
  Optional<SnapshotPart> part(long snapshot) {
    return recordings.stream()
        .filter(each -> each.colour == snapshot)
        .findAny()
        .map(each -> each.part(arrived));
  }
}
