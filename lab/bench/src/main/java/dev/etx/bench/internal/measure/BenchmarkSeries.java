package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.arena.BenchCluster;
import dev.etx.bench.internal.arena.LoadSettings;
import dev.etx.bench.internal.arena.TransferWorkload;
import dev.etx.bench.internal.server.Rival;
import java.util.List;
import java.util.stream.Stream;

/** One rival on one workload. */
record BenchmarkSeries(Rival rival, TransferWorkload workload) {
  /** Atomikos is not needed for one database. */
  static final List<BenchmarkSeries> IN_ONE =
      Stream.of(Rival.UNRELIABLE, Rival.KEY_TABLE, Rival.ETX, Rival.ETX_FULL)
          .map(BenchmarkSeries::inOne)
          .toList();

  /** The key table cannot span two. */
  static final List<BenchmarkSeries> IN_TWO =
      Stream.of(Rival.UNRELIABLE, Rival.ATOMIKOS, Rival.ETX).map(BenchmarkSeries::inTwo).toList();

  static BenchmarkSeries inOne(Rival rival) {
    return new BenchmarkSeries(rival, TransferWorkload.ONE_DATABASE);
  }

  static BenchmarkSeries inTwo(Rival rival) {
    return new BenchmarkSeries(rival, TransferWorkload.TWO_DATABASES);
  }

  String name() {
    String kind = workload.historyRows() > 0 ? "paper_" : workload.toWest() ? "two_db_" : "one_db_";
    return kind + rival.id();
  }

  LoadSettings.Run run(BenchCluster arena, LoadSettings load) {
    return load.run(arena, rival, workload);
  }
}
