package dev.etx.verification.internal.simulation;

import dev.etx.verification.internal.simulation.engine.CheckedProperty;
import dev.etx.verification.internal.simulation.engine.EventQueue;
import dev.etx.verification.internal.simulation.engine.RunCounts;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.LongFunction;

/** The sum of many runs. They are added in the order of their seeds, on any number of threads. */
final class SimulationTotals {
  private static final int BATCH = 1000;
  private static final int MAX_SEEDS_NAMED = 10;

  private final RunCounts tally = new RunCounts();
  private final Map<CheckedProperty, List<Long>> failedSeeds = new TreeMap<>();
  private long runs;
  private long violations;
  private long digest;

  /**
   * Runs consecutive seeds.
   *
   * @param progress hears after each batch
   */
  static SimulationTotals run(
      long firstSeed,
      long count,
      int threads,
      LongFunction<SimulationRun> runner,
      Consumer<SimulationTotals> progress) {
    var campaign = new SimulationTotals();
    ExecutorService workers = Executors.newFixedThreadPool(threads);
    try {
      while (campaign.runs < count) {
        List<CompletableFuture<SimulationRun>> batch = new ArrayList<>();
        for (long i = campaign.runs; i < count && batch.size() < BATCH; i++) {
          long seed = firstSeed + i;
          batch.add(CompletableFuture.supplyAsync(() -> runner.apply(seed), workers));
        }
        batch.forEach(run -> campaign.add(run.join()));
        progress.accept(campaign);
      }
    } finally {
      workers.shutdownNow();
    }
    return campaign;
  }

  long runs() {
    return runs;
  }

  long violations() {
    return violations;
  }

  RunCounts tally() {
    return tally;
  }

  /** The first few seeds that broke each property. */
  Map<CheckedProperty, List<Long>> failedSeeds() {
    return failedSeeds;
  }

  String digest() {
    return "%016x".formatted(digest);
  }

  private void add(SimulationRun run) {
    runs++;
    tally.add(run.tally());
    digest = EventQueue.mix(digest, run.digest());
    if (run.violation().isPresent()) {
      violations++;
      CheckedProperty broken = run.violation().get().property();
      List<Long> seeds = failedSeeds.computeIfAbsent(broken, first -> new ArrayList<>());
      if (seeds.size() < MAX_SEEDS_NAMED) {
        seeds.add(run.seed());
      }
    }
  }
}
