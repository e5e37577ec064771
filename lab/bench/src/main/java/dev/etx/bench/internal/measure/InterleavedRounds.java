package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.arena.BenchCluster;
import dev.etx.bench.internal.arena.LoadSettings;
import dev.etx.bench.internal.arena.RivalRun;
import dev.etx.bench.internal.report.RoundSamples;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.ToDoubleFunction;

/** The runs of several series, which took turns so that each met the machine's changes of mood. */
record InterleavedRounds(Map<BenchmarkSeries, List<LoadSettings.Run>> runs) {
  static final int CLIENTS = 16;

  /** Many clients need longer turns, since each turn ends with some of them idle. */
  static final int TURNS_OF_MANY = 4;

  private static final int TURNS_OF_ONE = 20;

  static InterleavedRounds ofOneClient(
      BenchCluster arena, List<BenchmarkSeries> all, int rounds, BenchmarkPlan plan) {
    LoadSettings turn = LoadSettings.closed(1, plan.slice().dividedBy(2 * TURNS_OF_ONE));
    return interleave(arena, all, rounds, TURNS_OF_ONE, turn);
  }

  static InterleavedRounds ofManyClients(
      BenchCluster arena, List<BenchmarkSeries> all, BenchmarkPlan plan) {
    LoadSettings turn = LoadSettings.closed(CLIENTS, plan.slice().dividedBy(TURNS_OF_MANY));
    return interleave(arena, all, plan.rounds(), TURNS_OF_MANY, turn);
  }

  /**
   * Runs series of different rivals side by side.
   *
   * @param turns how often each sends the load in a round. The shorter a turn, the more alike the
   *     conditions that the rivals meet.
   */
  static InterleavedRounds interleave(
      BenchCluster arena, List<BenchmarkSeries> all, int rounds, int turns, LoadSettings load) {
    Map<BenchmarkSeries, List<LoadSettings.Run>> runs = new HashMap<>();
    var random = new Random(1);
    for (int round = 0; round < rounds; round++) {
      Map<BenchmarkSeries, RivalRun> trials = new LinkedHashMap<>();
      all.forEach(each -> trials.put(each, new RivalRun(arena, each.rival(), each.workload())));
      var order = new ArrayList<>(trials.values());
      for (int turn = 0; turn < turns; turn++) {
        // Shuffled, so that no rival always follows the same other and pays for what that left.
        Collections.shuffle(order, random);
        order.forEach(trial -> trial.send(load));
      }
      trials.forEach(
          (series, trial) ->
              runs.computeIfAbsent(series, unused -> new ArrayList<>()).add(trial.audit()));
    }
    return new InterleavedRounds(runs);
  }

  List<LoadSettings.Run> of(BenchmarkSeries series) {
    return Objects.requireNonNull(runs.get(series));
  }

  RoundSamples of(BenchmarkSeries series, ToDoubleFunction<LoadSettings.Run> figure) {
    return new RoundSamples(of(series).stream().map(figure::applyAsDouble).toList());
  }

  RoundSamples medians(BenchmarkSeries series) {
    return of(series, run -> run.millis(50));
  }

  RoundSamples perSecond(BenchmarkSeries series) {
    return of(series, LoadSettings.Run::perSecond);
  }
}
