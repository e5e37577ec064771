package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.watch.report.MemberReport;
import java.util.List;

/**
 * One database, as the members that answered find it.
 *
 * @param state "up", "down", or "partial" if only some members reach it
 * @param inDoubt how many of the listed branches are in it
 */
record DatabaseStatus(
    String name, boolean home, String state, List<String> unreachableFrom, long inDoubt) {

  static DatabaseStatus of(
      String name, boolean home, List<MemberReport> members, List<InDoubtJson> doubts) {
    List<String> cutOff =
        members.stream()
            .filter(member -> !member.databases().getOrDefault(name, false))
            .map(MemberReport::member)
            .toList();
    String state = cutOff.isEmpty() ? "up" : cutOff.size() < members.size() ? "partial" : "down";
    long inDoubt = doubts.stream().filter(doubt -> doubt.database().equals(name)).count();
    return new DatabaseStatus(name, home, state, cutOff, inDoubt);
  }
}
