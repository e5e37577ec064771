package dev.etx.appserver.internal.watch.snapshot;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.MessageStamp;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot.InTransit;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot.MemberState;
import dev.etx.appserver.internal.watch.snapshot.SnapshotPart.Inbound;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** A member's state at one cut, and the messages from before the cut that have reached it since. */
final class LocalSnapshot {
  final long colour;
  private final MemberState state;
  private final Map<String, Long> sent;
  private final Map<Incarnation, Long> received = new HashMap<>();
  private final Map<Incarnation, Long> inFlight = new HashMap<>();
  private final Map<Incarnation, List<InTransit>> listed = new HashMap<>();

  LocalSnapshot(
      long colour,
      MemberState state,
      Map<String, Long> sent,
      Map<Incarnation, ArrivedMessages> arrived) {
    this.colour = colour;
    this.state = state;
    this.sent = sent;
    arrived.forEach((from, arrivals) -> received.put(from, arrivals.count()));
  }

  /** Takes each message once. */
  void receive(Incarnation from, MessageStamp stamp, Supplier<MessageStamp.Subject> subject) {
    if (stamp.colour() < colour
        && inFlight.merge(from, 1L, Long::sum) <= ClusterSnapshot.MAX_LISTED) {
      MessageStamp.Subject message = subject.get();
      listed
          .computeIfAbsent(from, unused -> new ArrayList<>())
          .add(new InTransit(stamp.sequence(), message.kind(), message.about()));
    }
  }

  SnapshotPart part(Map<Incarnation, ArrivedMessages> arrived) {
    List<Inbound> inbound = new ArrayList<>();
    arrived.forEach(
        (from, arrivals) ->
            inbound.add(
                new Inbound(
                    from,
                    arrivals.lowest(),
                    received.getOrDefault(from, 0L),
                    inFlight.getOrDefault(from, 0L),
                    listed.getOrDefault(from, List.of()))));
    return new SnapshotPart(state, sent, inbound);
  }
}
