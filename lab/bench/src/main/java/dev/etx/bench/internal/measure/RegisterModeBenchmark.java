package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.arena.BenchCluster;
import dev.etx.bench.internal.arena.TransferWorkload;
import dev.etx.bench.internal.report.BenchmarkReport;
import dev.etx.bench.internal.report.ReportPanel;
import java.util.List;

/** Listed members beside a fleet on etcd and replicas with no list. */
record RegisterModeBenchmark(BenchCluster arena, BenchmarkPlan plan, BenchmarkReport report) {
  static List<BenchmarkSeries> series(TransferWorkload workload) {
    return BenchmarkPart.MODES.rivals().stream()
        .map(rival -> new BenchmarkSeries(rival, workload))
        .toList();
  }

  void compare() {
    compare(series(TransferWorkload.ONE_DATABASE), ", one database");
    compare(series(TransferWorkload.TWO_DATABASES), ", two databases");
  }

  private void compare(List<BenchmarkSeries> modes, String where) {
    InterleavedRounds alone = InterleavedRounds.ofOneClient(arena, modes, 2 * plan.rounds(), plan);
    InterleavedRounds crowded = InterleavedRounds.ofManyClients(arena, modes, plan);
    for (BenchmarkSeries series : modes) {
      String label = series.rival().title() + where;
      String name = "modes_" + series.name();
      report.add(ReportPanel.MODES_LATENCY, label, name + "_ms", alone.medians(series));
      report.add(
          ReportPanel.MODES_THROUGHPUT, label, name + "_per_second", crowded.perSecond(series));
    }
  }
}
