package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.server.Rival;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;

/** The parts of a benchmark, in the order in which they run. */
public enum BenchmarkPart {
  LATENCY(Rival.UNRELIABLE, Rival.KEY_TABLE, Rival.ATOMIKOS, Rival.ETX, Rival.ETX_FULL),
  PAPER(Rival.UNRELIABLE, Rival.ETX, Rival.ETX_FULL),
  THROUGHPUT(Rival.UNRELIABLE, Rival.KEY_TABLE, Rival.ATOMIKOS, Rival.ETX, Rival.ETX_FULL),
  TAIL(Rival.UNRELIABLE, Rival.KEY_TABLE, Rival.ATOMIKOS, Rival.ETX, Rival.ETX_FULL),
  MODES(Rival.ETX, Rival.ETX_ETCD, Rival.ETX_REPLICAS),
  SCALE(Rival.ETX),
  FAILOVER(Rival.ETX),
  RESTART(Rival.ATOMIKOS),
  REGISTERS;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<Rival> rivals;

  BenchmarkPart(Rival... rivals) {
    this.rivals = List.of(rivals);
  }

  /** All but the one that needs etcd installed. */
  public static EnumSet<BenchmarkPart> usual() {
    return EnumSet.complementOf(EnumSet.of(MODES));
  }

  List<Rival> rivals() {
    return rivals;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
