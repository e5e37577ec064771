package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.arena.BenchCluster;
import dev.etx.bench.internal.arena.LoadSettings;
import dev.etx.bench.internal.report.BenchmarkReport;
import dev.etx.bench.internal.report.ReportPanel;
import dev.etx.bench.internal.report.RoundSamples;
import dev.etx.bench.internal.server.Rival;
import java.util.List;

/** Many clients at once. */
record ThroughputBenchmark(BenchCluster arena, BenchmarkPlan plan, BenchmarkReport report) {

  /** Below what any rival can do, so that the tail shows pauses and not a queue. */
  private static final int OPEN_LOOP_RATE = 200;

  void compare() {
    InterleavedRounds one = rates(BenchmarkSeries.IN_ONE, ReportPanel.ONE_DATABASE_THROUGHPUT);
    InterleavedRounds two = rates(BenchmarkSeries.IN_TWO, ReportPanel.TWO_DATABASES_THROUGHPUT);
    report.add(
        ReportPanel.HEADLINE,
        "Throughput, one database: Etx / key table",
        "one_db_throughput_ratio",
        one.perSecond(BenchmarkSeries.inOne(Rival.ETX))
            .over(one.perSecond(BenchmarkSeries.inOne(Rival.KEY_TABLE))));
    report.add(
        ReportPanel.HEADLINE,
        "Throughput, two databases: Etx / Atomikos",
        "two_db_throughput_ratio",
        two.perSecond(BenchmarkSeries.inTwo(Rival.ETX))
            .over(two.perSecond(BenchmarkSeries.inTwo(Rival.ATOMIKOS))));
  }

  private InterleavedRounds rates(List<BenchmarkSeries> all, ReportPanel panel) {
    InterleavedRounds rounds = InterleavedRounds.ofManyClients(arena, all, plan);
    for (BenchmarkSeries series : all) {
      String name = series.name() + "_per_second";
      report.add(panel, series.rival().title(), name, rounds.perSecond(series));
    }
    return rounds;
  }

  void tail() {
    tail(BenchmarkSeries.IN_ONE, ", one database");
    tail(BenchmarkSeries.IN_TWO, ", two databases");
    report.add(
        ReportPanel.CONDITIONS,
        "The open loop's requests a second",
        "open_loop_per_second",
        RoundSamples.of(OPEN_LOOP_RATE));
  }

  private void tail(List<BenchmarkSeries> all, String where) {
    LoadSettings turn =
        LoadSettings.open(OPEN_LOOP_RATE, plan.slice().dividedBy(InterleavedRounds.TURNS_OF_MANY));
    InterleavedRounds rounds =
        InterleavedRounds.interleave(
            arena, all, plan.rounds(), InterleavedRounds.TURNS_OF_MANY, turn);
    for (BenchmarkSeries series : all) {
      RoundSamples tail = rounds.of(series, run -> run.millis(99));
      report.add(ReportPanel.TAIL, series.rival().title() + where, series.name() + "_p99_ms", tail);
    }
  }

  /** Each change stays for the lines after it, but for the clients. Leaves a server down. */
  void scale() {
    scaled("16 clients", "base", InterleavedRounds.CLIENTS);
    scaled("160 clients", "10x_clients", 10 * InterleavedRounds.CLIENTS);
    RoundSamples receipts =
        RoundSamples.of((double) arena.books(Rival.ETX).multiplyReceiptsByTen());
    report.add(ReportPanel.CONDITIONS, "Ten times the receipts", "scale_receipts", receipts);
    scaled("16 clients, 10 times the receipts", "10x_receipts", InterleavedRounds.CLIENTS);
    arena.victim().process().kill();
    scaled("The same with one member down", "member_down", InterleavedRounds.CLIENTS);
  }

  private void scaled(String label, String name, int clients) {
    BenchmarkSeries etx = BenchmarkSeries.inTwo(Rival.ETX);
    LoadSettings load = LoadSettings.closed(clients, plan.slice());
    RoundSamples rate =
        InterleavedRounds.interleave(arena, List.of(etx), plan.rounds(), 1, load).perSecond(etx);
    report.add(ReportPanel.SCALE, label, "scale_" + name + "_per_second", rate);
  }
}
