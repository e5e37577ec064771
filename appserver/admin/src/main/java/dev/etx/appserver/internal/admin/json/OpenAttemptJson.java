package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.watch.report.MemberReport;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** An open attempt. */
record OpenAttemptJson(
    UUID request, @Nullable String key, String attempt, String owner, String phase, long ageMs) {

  /** The oldest first. */
  static List<OpenAttemptJson> of(List<MemberReport> members, Map<UUID, String> keys) {
    return members.stream()
        .flatMap(member -> member.attempts().stream().map(open -> of(member.member(), open, keys)))
        .sorted(Comparator.comparingLong(OpenAttemptJson::ageMs).reversed())
        .limit(MemberReport.MAX_LISTED)
        .toList();
  }

  private static OpenAttemptJson of(
      String owner, MemberReport.InFlight open, Map<UUID, String> keys) {
    return new OpenAttemptJson(
        open.attempt().request(),
        keys.get(open.attempt().request()),
        open.attempt().toString(),
        owner,
        AdminJsonWriter.word(open.phase()),
        open.ageMillis());
  }

  /** Never shows the key. */
  @Override
  public String toString() {
    return attempt;
  }
}
