package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.arena.Load;
import dev.etx.bench.internal.report.Samples;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/** The runs of several series, which took turns so that each met the machine's changes of mood. */
record Rounds(Map<Series, List<Load.Run>> runs) {
  static Rounds interleave(List<Series> all, int rounds, Function<Series, Load.Run> run) {
    Map<Series, List<Load.Run>> runs = new HashMap<>();
    var order = new ArrayList<>(all);
    var random = new Random(1);
    for (int round = 0; round < rounds; round++) {
      // Shuffled, so that no rival always follows the same other and pays for what that left.
      Collections.shuffle(order, random);
      for (Series series : order) {
        runs.computeIfAbsent(series, unused -> new ArrayList<>()).add(run.apply(series));
      }
    }
    return new Rounds(runs);
  }

  List<Load.Run> of(Series series) {
    return Objects.requireNonNull(runs.get(series));
  }

  Samples of(Series series, ToDoubleFunction<Load.Run> figure) {
    return new Samples(of(series).stream().map(figure::applyAsDouble).toList());
  }

  Samples medians(Series series) {
    return of(series, run -> run.millis(50));
  }

  Samples perSecond(Series series) {
    return of(series, Load.Run::perSecond);
  }
}
