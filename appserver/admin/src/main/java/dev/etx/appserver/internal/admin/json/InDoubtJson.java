package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.watch.report.MemberReport;
import dev.etx.appserver.internal.watch.report.MemberReport.InDoubt;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A prepared branch.
 *
 * @param key absent if no member remembers it
 * @param ageMs since the first of the members saw it
 */
record InDoubtJson(
    String database, UUID request, @Nullable String key, String attempt, String owner, long ageMs) {

  private record Branch(String database, Attempt attempt) {}

  /** Each branch once, although every member sees it, and the oldest first. */
  static List<InDoubtJson> of(
      List<MemberReport> members, Map<UUID, String> keys, MemberNames names) {
    Set<Branch> listed = new HashSet<>();
    return members.stream()
        .flatMap(member -> member.inDoubt().stream())
        .sorted(Comparator.comparingLong(InDoubt::ageMillis).reversed())
        .filter(seen -> listed.add(new Branch(seen.database(), seen.attempt())))
        .limit(MemberReport.MAX_LISTED)
        .map(
            seen ->
                new InDoubtJson(
                    seen.database(),
                    seen.attempt().request(),
                    keys.get(seen.attempt().request()),
                    seen.attempt().toString(),
                    names.of(seen.attempt().owner()),
                    seen.ageMillis()))
        .toList();
  }

  /** Never shows the key. */
  @Override
  public String toString() {
    return attempt + " in " + database;
  }
}
