package dev.etx.bench.internal.measure;

import java.time.Duration;

/**
 * How long to measure.
 *
 * @param warmUp the most to wait for the compilers to finish
 * @param rounds of each comparison; those of one client have twice as many, half as long
 * @param slice one rival's turn in a round
 * @param failures of each kind
 */
public record BenchmarkPlan(Duration warmUp, int rounds, Duration slice, int failures) {
  public static final BenchmarkPlan FULL =
      new BenchmarkPlan(Duration.ofMinutes(7), 5, Duration.ofSeconds(2), 7);
  public static final BenchmarkPlan QUICK =
      new BenchmarkPlan(Duration.ofSeconds(50), 3, Duration.ofMillis(500), 3);
}
