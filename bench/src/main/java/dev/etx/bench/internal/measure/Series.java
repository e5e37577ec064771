package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.arena.Arena;
import dev.etx.bench.internal.arena.Load;
import dev.etx.bench.internal.arena.Workload;
import dev.etx.bench.internal.server.Rival;
import java.util.List;

/** One rival on one workload. */
record Series(Rival rival, Workload workload) {
  /** The key table cannot span two databases, and Atomikos is not needed for one. */
  static final List<Series> SHORT =
      List.of(
          inOne(Rival.UNRELIABLE),
          inOne(Rival.KEY_TABLE),
          inOne(Rival.ETX),
          inOne(Rival.ETX_FULL),
          inTwo(Rival.UNRELIABLE),
          inTwo(Rival.ATOMIKOS),
          inTwo(Rival.ETX));

  static Series inOne(Rival rival) {
    return new Series(rival, Workload.ONE_DATABASE);
  }

  static Series inTwo(Rival rival) {
    return new Series(rival, Workload.TWO_DATABASES);
  }

  String name() {
    String kind = workload.historyRows() > 0 ? "paper_" : workload.toWest() ? "two_db_" : "one_db_";
    return kind + rival.id();
  }

  Load.Run run(Arena arena, Load load) {
    return load.run(arena, rival, workload);
  }
}
