package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.arena.BenchCluster;
import dev.etx.bench.internal.arena.LoadSettings;
import dev.etx.bench.internal.arena.RivalDatabases;
import dev.etx.bench.internal.arena.TransferWorkload;
import dev.etx.bench.internal.report.BenchmarkReport;
import dev.etx.bench.internal.report.ReportPanel;
import dev.etx.bench.internal.report.RoundSamples;
import dev.etx.bench.internal.server.Rival;
import dev.etx.bench.internal.server.TimedStep;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** What one client waits, and where that time goes. */
record LatencyBenchmark(BenchCluster arena, BenchmarkPlan plan, BenchmarkReport report) {
  /** 187.0 ms of 217.4 in the paper's Figure 8. */
  private static final double PAPER_SQL_SHARE = 0.86;

  private static final int SIZING_STEPS = 4;

  void shortTransfer() {
    InterleavedRounds one = measure(BenchmarkSeries.IN_ONE);
    InterleavedRounds two = measure(BenchmarkSeries.IN_TWO);
    RoundSamples inOne = one.medians(BenchmarkSeries.inOne(Rival.ETX));
    RoundSamples inTwo = two.medians(BenchmarkSeries.inTwo(Rival.ETX));
    headline(
        "Latency, one database: Etx / key table",
        "one_db_latency_ratio",
        inOne.over(one.medians(BenchmarkSeries.inOne(Rival.KEY_TABLE))));
    headline(
        "Latency, one database: Etx / unreliable",
        "one_db_unreliable_ratio",
        inOne.over(one.medians(BenchmarkSeries.inOne(Rival.UNRELIABLE))));
    headline(
        "Latency, two databases: Etx / Atomikos",
        "two_db_latency_ratio",
        inTwo.over(two.medians(BenchmarkSeries.inTwo(Rival.ATOMIKOS))));
    headline(
        "Latency, two databases: Etx / unreliable",
        "two_db_unreliable_ratio",
        inTwo.over(two.medians(BenchmarkSeries.inTwo(Rival.UNRELIABLE))));
  }

  void paperWorkload() {
    TransferWorkload workload = sizePaperWorkload();
    var baseline = new BenchmarkSeries(Rival.UNRELIABLE, workload);
    var full = new BenchmarkSeries(Rival.ETX_FULL, workload);
    InterleavedRounds rounds = measure(onPaper(workload));
    headline(
        "The paper's cost of reliability",
        "paper_overhead",
        rounds.medians(full).over(rounds.medians(baseline)).map(ratio -> ratio - 1));
    report.add(
        ReportPanel.CONDITIONS,
        "SQL's share of the paper's unreliable request",
        "paper_sql_share",
        rounds.of(baseline, LoadSettings.Run::sqlShare));
    report.add(
        ReportPanel.CONDITIONS,
        "Rows that this SQL adds up",
        "paper_rows",
        RoundSamples.of(workload.historyRows()));
  }

  /**
   * Looks only at the unreliable rival, so the size cannot be chosen to suit Etx. The others take
   * their turns all the same, since a rival that runs alone spends less time outside its SQL.
   */
  private TransferWorkload sizePaperWorkload() {
    var workload = new TransferWorkload(false, 100_000);
    for (int step = 0; step < SIZING_STEPS; step++) {
      InterleavedRounds trial =
          InterleavedRounds.ofOneClient(arena, onPaper(workload), plan.rounds(), plan);
      double share =
          trial
              .of(new BenchmarkSeries(Rival.UNRELIABLE, workload), LoadSettings.Run::sqlShare)
              .median();
      if (Math.abs(share - PAPER_SQL_SHARE) < 0.004) {
        break;
      }
      double rows = workload.historyRows() * odds(PAPER_SQL_SHARE) / odds(share);
      workload =
          new TransferWorkload(
              false, (int) Math.max(1, Math.min(RivalDatabases.HISTORY_ROWS, rows)));
    }
    return workload;
  }

  private static List<BenchmarkSeries> onPaper(TransferWorkload workload) {
    return BenchmarkPart.PAPER.rivals().stream()
        .map(rival -> new BenchmarkSeries(rival, workload))
        .toList();
  }

  private static double odds(double share) {
    return share / (1 - share);
  }

  private InterleavedRounds measure(List<BenchmarkSeries> all) {
    Map<BenchmarkSeries, Map<TimedStep, Long>> before = new HashMap<>();
    all.forEach(series -> before.put(series, arena.nanos(series.rival())));
    InterleavedRounds rounds = InterleavedRounds.ofOneClient(arena, all, 2 * plan.rounds(), plan);
    for (BenchmarkSeries series : all) {
      TransferWorkload workload = series.workload();
      ReportPanel brief = workload.toWest() ? ReportPanel.TWO_DATABASES : ReportPanel.ONE_DATABASE;
      ReportPanel panel = workload.historyRows() > 0 ? ReportPanel.PAPER : brief;
      report.add(panel, series.rival().title(), series.name() + "_ms", rounds.medians(series));
      Map<TimedStep, Long> spent = arena.nanos(series.rival());
      before
          .getOrDefault(series, Map.of())
          .forEach((step, ns) -> spent.merge(step, -ns, Long::sum));
      report.addBreakdown(series.name(), breakdown(rounds.of(series), spent));
    }
    return rounds;
  }

  /** In means, as in the paper, since medians do not add up. */
  private static Map<String, Double> breakdown(
      List<LoadSettings.Run> runs, Map<TimedStep, Long> spent) {
    long requests = runs.stream().mapToLong(run -> run.latency().getTotalCount()).sum();
    double waited =
        runs.stream()
            .mapToDouble(run -> run.latency().getMean() * run.latency().getTotalCount())
            .sum();
    Map<String, Double> millis = new LinkedHashMap<>();
    double other = waited;
    for (TimedStep step : TimedStep.values()) {
      long nanos = spent.getOrDefault(step, 0L);
      millis.put(step.name().toLowerCase(Locale.ROOT), nanos / 1e6 / requests);
      other -= nanos;
    }
    millis.put("other", other / 1e6 / requests);
    millis.put("total", waited / 1e6 / requests);
    return millis;
  }

  private void headline(String label, String name, RoundSamples samples) {
    report.add(ReportPanel.HEADLINE, label, name, samples);
  }
}
