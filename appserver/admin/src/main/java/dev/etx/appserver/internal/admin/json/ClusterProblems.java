package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.watch.report.ClusterReport;
import dev.etx.appserver.internal.watch.report.MemberReport;
import dev.etx.appserver.internal.watch.report.MemberReport.Belief;
import java.util.ArrayList;
import java.util.List;

/** Says in sentences what is wrong with a cluster. */
final class ClusterProblems {
  /** Twice the age at which a sweep finishes a branch whatever its owner does. */
  private static final long OVERDUE_MILLIS = 10_000;

  private ClusterProblems() {}

  static List<String> problems(
      ClusterReport report,
      String registers,
      List<DatabaseStatus> databases,
      List<InDoubtJson> oldestFirst) {
    List<String> found = new ArrayList<>();
    report.silent().forEach(name -> found.add("Server " + name + " does not answer."));
    for (DatabaseStatus database : databases) {
      if (!database.unreachableFrom().isEmpty()) {
        String from = String.join(", ", database.unreachableFrom());
        found.add("Database " + database.name() + " cannot be reached from " + from + ".");
      }
    }
    String quorum = registers.equals("etcd") ? "lease in etcd" : "majority";
    report.members().forEach(member -> examine(member, quorum, report.silent(), found));
    if (!oldestFirst.isEmpty() && oldestFirst.get(0).ageMs() >= OVERDUE_MILLIS) {
      InDoubtJson oldest = oldestFirst.get(0);
      found.add(
          "A branch in %s has been in doubt for over %s seconds, and holds its locks."
              .formatted(oldest.database(), OVERDUE_MILLIS / 1000));
    }
    return found;
  }

  static List<String> notices(List<MemberReport> members) {
    List<String> found = new ArrayList<>();
    for (MemberReport member : members) {
      String server = "Server " + member.member();
      if (member.finishedByHand() > 0) {
        found.add(
            server + " has found a branch finished by hand against its decision. See its log.");
      }
      if (!member.recording()) {
        found.add(server + " has no etx.admin-token, so its requests are not shown.");
      }
    }
    return found;
  }

  private static void examine(
      MemberReport member, String quorum, List<String> silent, List<String> found) {
    String server = "Server " + member.member();
    if (!member.majority()) {
      found.add(server + " has no " + quorum + ", and takes no requests.");
    } else if (!member.ready() && !member.databases().containsValue(false)) {
      found.add(server + " is not ready: it is starting or stopping.");
    }
    for (MemberReport.Peer peer : member.peers()) {
      if (peer.belief() != Belief.TRUSTED && !silent.contains(peer.member())) {
        String doubts = peer.belief() == Belief.SUSPECTED ? " suspects " : " is out of touch with ";
        found.add(server + doubts + peer.member() + ".");
      }
    }
  }
}
