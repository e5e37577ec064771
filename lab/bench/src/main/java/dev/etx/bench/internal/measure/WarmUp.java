package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.arena.BenchCluster;
import dev.etx.bench.internal.arena.LoadSettings;
import dev.etx.bench.internal.report.BenchmarkReport;
import dev.etx.bench.internal.report.ReportPanel;
import dev.etx.bench.internal.report.RoundSamples;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/** Sends every rival load until the four JVMs' compilers have next to nothing left to do. */
record WarmUp(
    BenchCluster arena, BenchmarkPlan plan, BenchmarkReport report, Consumer<String> progress) {
  private static final double SETTLED = 0.05;
  private static final int CLIENTS = 4;

  void run(List<BenchmarkSeries> all) {
    long start = System.nanoTime();
    Duration turn = plan.slice().multipliedBy(2);
    double busy;
    do {
      long compiled = arena.compilerMillis();
      all.forEach(series -> series.run(arena, LoadSettings.closed(CLIENTS, turn)));
      busy = (double) (arena.compilerMillis() - compiled) / (turn.toMillis() * all.size());
      progress.accept("warming up: " + Math.round(1000 * busy) + " ms of compiling a second");
    } while (busy > SETTLED && System.nanoTime() - start < plan.warmUp().toNanos());
    if (busy > SETTLED) {
      progress.accept("the compilers have not finished, so the figures will be rough");
    }
    String label = "Compiling after the warm-up, ms a second";
    report.add(
        ReportPanel.CONDITIONS, label, "compiler_ms_per_second", RoundSamples.of(1000 * busy));
  }
}
