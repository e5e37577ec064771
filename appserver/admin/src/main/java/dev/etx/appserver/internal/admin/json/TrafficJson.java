package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.watch.report.MemberReport;
import dev.etx.appserver.internal.watch.report.RequestTotals;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * One incarnation's running totals, from whose differences the dashboard draws its charts.
 *
 * @param samples the oldest first; the last is of now
 */
public record TrafficJson(String incarnation, List<Long> boundsMicros, List<Sample> samples) {
  record Sample(long ageMs, Map<String, Long> requests, List<Long> latency) {}

  public static TrafficJson of(MemberReport member) {
    List<Sample> samples =
        Stream.concat(
                member.history().stream().map(then -> sample(then.ageMillis(), then.totals())),
                Stream.of(sample(0, member.totals())))
            .toList();
    return new TrafficJson(member.incarnation().toString(), RequestTotals.BOUNDS_MICROS, samples);
  }

  static Map<String, Long> requests(RequestTotals totals) {
    Map<String, Long> requests = new TreeMap<>();
    totals.requests().forEach((ending, count) -> requests.put(AdminJsonWriter.word(ending), count));
    return requests;
  }

  private static Sample sample(long ageMillis, RequestTotals totals) {
    return new Sample(ageMillis, requests(totals), totals.latency());
  }
}
