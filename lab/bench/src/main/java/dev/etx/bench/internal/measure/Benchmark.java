package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.arena.BenchCluster;
import dev.etx.bench.internal.arena.TransferWorkload;
import dev.etx.bench.internal.report.BenchmarkReport;
import dev.etx.bench.internal.report.ReportPanel;
import dev.etx.bench.internal.report.RoundSamples;
import dev.etx.bench.internal.server.Rival;
import dev.etx.testbed.internal.database.DatabaseKind;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Starts the rivals that the chosen parts need, warms them up, and runs the parts. */
public record Benchmark(
    DatabaseKind database,
    BenchmarkPlan plan,
    Set<BenchmarkPart> parts,
    List<String> jvmOptions,
    Consumer<String> progress) {

  public BenchmarkReport run() {
    var report = new BenchmarkReport(setting());
    Set<Rival> rivals = EnumSet.noneOf(Rival.class);
    parts.forEach(part -> rivals.addAll(part.rivals()));
    if (!rivals.isEmpty()) {
      try (var arena = new BenchCluster(jvmOptions)) {
        compete(arena, rivals, report);
      }
    }
    if (parts.contains(BenchmarkPart.REGISTERS)) {
      progress.accept("measuring " + BenchmarkPart.REGISTERS);
      new RegisterWrites(plan, report).run();
    }
    return report;
  }

  private void compete(BenchCluster arena, Set<Rival> rivals, BenchmarkReport report) {
    try {
      progress.accept("starting two database servers and three application servers");
      arena.start(database, rivals);
      new WarmUp(arena, plan, report, progress).run(prepare(arena, rivals));
      var latency = new LatencyBenchmark(arena, plan, report);
      var throughput = new ThroughputBenchmark(arena, plan, report);
      var failover = new FailoverBenchmark(arena, report);
      ifChosen(BenchmarkPart.LATENCY, latency::shortTransfer);
      ifChosen(BenchmarkPart.PAPER, latency::paperWorkload);
      ifChosen(BenchmarkPart.THROUGHPUT, throughput::compare);
      ifChosen(BenchmarkPart.TAIL, throughput::tail);
      ifChosen(BenchmarkPart.MODES, new RegisterModeBenchmark(arena, plan, report)::compare);
      ifChosen(BenchmarkPart.SCALE, throughput::scale);
      ifChosen(BenchmarkPart.FAILOVER, () -> failover.ofEtx(plan.failures()));
      if (parts.contains(BenchmarkPart.MODES)) {
        ifChosen(
            BenchmarkPart.FAILOVER, () -> failover.ofOtherModes(Math.max(1, plan.failures() / 2)));
      }
      ifChosen(BenchmarkPart.RESTART, () -> failover.ofAtomikos(Math.max(1, plan.failures() / 2)));
      if (rivals.contains(Rival.UNRELIABLE)) {
        RoundSamples count = RoundSamples.of((double) arena.books(Rival.UNRELIABLE).duplicates());
        report.add(ReportPanel.CONDITIONS, "Unreliable transfers run twice", "duplicates", count);
      }
    } catch (RuntimeException e) {
      arena.workspace().keepFiles();
      progress.accept("the servers' logs are in " + arena.workspace().directory());
      throw e;
    }
  }

  /** Makes the tables that the parts read, and returns what to warm up with. */
  private List<BenchmarkSeries> prepare(BenchCluster arena, Set<Rival> rivals) {
    var all = new ArrayList<>(BenchmarkSeries.IN_ONE);
    all.addAll(BenchmarkSeries.IN_TWO);
    for (Rival unlisted : List.of(Rival.ETX_ETCD, Rival.ETX_REPLICAS)) {
      all.addAll(List.of(BenchmarkSeries.inOne(unlisted), BenchmarkSeries.inTwo(unlisted)));
    }
    all.removeIf(series -> !rivals.contains(series.rival()));
    if (parts.contains(BenchmarkPart.PAPER)) {
      BenchmarkPart.PAPER.rivals().forEach(rival -> arena.books(rival).addHistory());
      // One row takes the code down the same path as many, and far more often.
      all.add(new BenchmarkSeries(Rival.UNRELIABLE, new TransferWorkload(false, 1)));
      all.add(new BenchmarkSeries(Rival.ETX_FULL, new TransferWorkload(false, 1)));
    }
    return all;
  }

  private void ifChosen(BenchmarkPart part, Runnable measurement) {
    if (parts.contains(part)) {
      progress.accept("measuring " + part);
      measurement.run();
    }
  }

  private String setting() {
    return "%s with synced commits; all processes on %s cores, %s %s, Java %s"
        .formatted(
            database == DatabaseKind.H2 ? "H2" : "PostgreSQL",
            Runtime.getRuntime().availableProcessors(),
            System.getProperty("os.name"),
            System.getProperty("os.arch"),
            System.getProperty("java.version"));
  }
}
