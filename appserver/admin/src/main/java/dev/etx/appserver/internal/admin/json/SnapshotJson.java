package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.spi.ServerDescription;
import dev.etx.appserver.internal.watch.report.MemberReport;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The answer of /etx/admin/snapshot: a {@link ClusterSnapshot}. */
public record SnapshotJson(
    int version,
    String cluster,
    String initiator,
    boolean complete,
    List<Missing> missing,
    List<Member> members,
    List<Channel> channels) {

  record Missing(String member, String reason) {}

  record Member(
      MemberStatus status,
      String time,
      long events,
      Map<String, Boolean> databases,
      List<OpenAttemptJson> inFlight,
      List<InDoubtJson> inDoubt,
      List<Register> registers) {}

  record Register(
      String kind, UUID request, long number, List<String> voters, @Nullable String value) {}

  record Channel(
      String from,
      String to,
      long sent,
      long beforeContact,
      long received,
      long inFlight,
      long lost,
      List<Message> messages) {}

  record Message(long sequence, String type, String about) {}

  public static SnapshotJson of(
      ServerDescription server, ClusterSnapshot snapshot, MemberNames names) {
    List<MemberReport> all =
        snapshot.members().stream().map(ClusterSnapshot.MemberState::report).toList();
    all.forEach(names::learn);
    return new SnapshotJson(
        AdminJsonWriter.VERSION,
        server.cluster(),
        snapshot.initiator(),
        snapshot.isComplete(),
        snapshot.missing().stream().map(one -> new Missing(one.member(), one.reason())).toList(),
        snapshot.members().stream().map(state -> member(state, all, names)).toList(),
        snapshot.channels().stream().map(SnapshotJson::channel).toList());
  }

  private static Member member(
      ClusterSnapshot.MemberState state, List<MemberReport> all, MemberNames names) {
    MemberReport report = state.report();
    Map<UUID, String> keys = RequestKeyLookup.of(all, List::of);
    return new Member(
        MemberStatus.of(report, all),
        Instant.ofEpochMilli(report.clockMillis()).toString(),
        state.events(),
        new TreeMap<>(report.databases()),
        OpenAttemptJson.of(List.of(report), keys),
        InDoubtJson.of(List.of(report), keys, names),
        state.registers().stream().map(SnapshotJson::register).toList());
  }

  private static Register register(ClusterSnapshot.Register held) {
    List<String> voters = held.voters().stream().map(Incarnation::toString).toList();
    return new Register(held.kind(), held.request(), held.number(), voters, held.value());
  }

  private static Channel channel(ClusterSnapshot.Channel channel) {
    return new Channel(
        channel.from(),
        channel.to(),
        channel.sent(),
        channel.beforeContact(),
        channel.received(),
        channel.inFlight(),
        channel.lost(),
        channel.messages().stream()
            .map(each -> new Message(each.sequence(), each.type(), each.about()))
            .toList());
  }
}
