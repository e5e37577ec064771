package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.watch.report.MemberReport;
import dev.etx.appserver.internal.watch.report.MemberReport.Belief;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One member. Of a silent one only the name, the state and who suspects it are known.
 *
 * @param state "ready", "not_ready" or "silent"
 * @param outOfTouch those that it cannot hear, but that a member it trusts still does
 * @param requests how many its incarnation has answered, by how they ended
 */
record MemberStatus(
    String name,
    String state,
    List<String> suspectedBy,
    @Nullable List<String> suspects,
    @Nullable List<String> outOfTouch,
    @Nullable String incarnation,
    @Nullable Long uptimeMs,
    @Nullable Boolean majority,
    @Nullable Integer openAttempts,
    @Nullable Integer openRegisters,
    @Nullable Map<String, Long> requests) {

  static MemberStatus of(MemberReport member, List<MemberReport> all) {
    return new MemberStatus(
        member.member(),
        member.ready() ? "ready" : "not_ready",
        suspecters(member.member(), all),
        peers(member, Belief.SUSPECTED),
        peers(member, Belief.VOUCHED_FOR),
        member.incarnation().toString(),
        member.uptimeMillis(),
        member.majority(),
        member.openAttempts(),
        member.openRegisters(),
        TrafficJson.requests(member.totals()));
  }

  static MemberStatus silent(String name, List<MemberReport> all) {
    return new MemberStatus(
        name, "silent", suspecters(name, all), null, null, null, null, null, null, null, null);
  }

  private static List<String> peers(MemberReport member, Belief belief) {
    return member.peers().stream()
        .filter(peer -> peer.belief() == belief)
        .map(MemberReport.Peer::member)
        .sorted()
        .toList();
  }

  private static List<String> suspecters(String name, List<MemberReport> all) {
    return all.stream()
        .filter(other -> peers(other, Belief.SUSPECTED).contains(name))
        .map(MemberReport::member)
        .toList();
  }
}
