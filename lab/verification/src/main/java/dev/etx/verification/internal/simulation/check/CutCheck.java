package dev.etx.verification.internal.simulation.check;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.watch.report.MemberReport;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot.Channel;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot.InTransit;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot.MemberState;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot.Missing;
import dev.etx.appserver.internal.watch.snapshot.SnapshotCoordinator;
import dev.etx.verification.internal.simulation.check.MessageLog.Arrival;
import dev.etx.verification.internal.simulation.check.MessageLog.Letter;
import dev.etx.verification.internal.simulation.engine.CheckedProperty;
import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.engine.RunCounts;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Holds a snapshot against what its members truly sent and received. */
public final class CutCheck {
  private final MessageLogs diaries;
  private final RunCounts tally;

  /** A member's diary, and the last of its steps that came before its state was read. */
  private record Side(String member, MessageLog diary, long cut) {}

  public CutCheck(MessageLogs diaries, RunCounts tally) {
    this.diaries = diaries;
    this.tally = tally;
  }

  public void check(ClusterSnapshot snapshot, List<String> members) {
    Map<String, Side> sides = new TreeMap<>();
    for (MemberState state : snapshot.members()) {
      MemberReport report = state.report();
      sides.put(
          report.member(),
          new Side(report.member(), diaries.of(report.incarnation()), report.clockMillis()));
    }
    List<String> named =
        Stream.concat(sides.keySet().stream(), snapshot.missing().stream().map(Missing::member))
            .sorted()
            .toList();
    CheckedProperty.CUT.require(named.equals(members), "a snapshot names %s", named);
    int pairs = sides.size() * (sides.size() - 1);
    CheckedProperty.CUT.require(snapshot.channels().size() == pairs, "channels are missing");
    for (Channel channel : snapshot.channels()) {
      check(
          channel,
          requireNonNull(sides.get(channel.from())),
          requireNonNull(sides.get(channel.to())));
    }
    tally.count(snapshot.isComplete() ? RarePath.SNAPSHOT_COMPLETE : RarePath.SNAPSHOT_INCOMPLETE);
  }

  private void check(Channel channel, Side from, Side to) {
    Set<Long> seen = new HashSet<>();
    long received = 0;
    List<Long> crossed = new ArrayList<>();
    int crossedInTime = 0;
    long drainedMillis = to.diary().millisOf(to.cut()) + SnapshotCoordinator.DRAIN_MILLIS;
    for (Arrival arrival : to.diary().arrivals) {
      Letter letter = arrival.letter();
      if (!letter.from().equals(from.diary().self)) {
        continue;
      }
      boolean sentBefore = letter.step() <= from.cut();
      boolean receivedBefore = arrival.step() <= to.cut();
      CheckedProperty.CUT.require(
          sentBefore || !receivedBefore,
          "%s received message %d of %s before the cut, which was sent after it",
          to.member(),
          letter.sequence(),
          from.member());
      if (sentBefore && letter.sequence() > 0 && seen.add(letter.sequence())) {
        if (receivedBefore) {
          received++;
        } else {
          crossed.add(letter.sequence());
          crossedInTime += arrival.atMillis() < drainedMillis ? 1 : 0;
        }
      }
    }
    long sent =
        from.diary().sent.stream()
            .filter(
                one ->
                    one.to().equals(to.member()) && one.sequence() > 0 && one.step() <= from.cut())
            .count();
    CheckedProperty.CUT.require(
        channel.sent() == sent && channel.received() == received && channel.lost() >= 0,
        "%s truly had %d sent and %d received",
        channel,
        sent,
        received);
    List<Long> listed = channel.messages().stream().map(InTransit::sequence).toList();
    CheckedProperty.CUT.require(
        channel.inFlight() >= crossedInTime
            && channel.inFlight() <= crossed.size()
            && listed.equals(
                crossed.subList(0, (int) Math.min(channel.inFlight(), ClusterSnapshot.MAX_LISTED))),
        "%s truly had %s in flight",
        channel,
        crossed);
    listed.forEach(message -> tally.count(RarePath.SNAPSHOT_MESSAGE_IN_FLIGHT));
    if (channel.lost() > 0) {
      tally.count(RarePath.SNAPSHOT_CHANNEL_WITH_LOSSES);
    }
  }
}
