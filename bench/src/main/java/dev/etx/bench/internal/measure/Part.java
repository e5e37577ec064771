package dev.etx.bench.internal.measure;

import dev.etx.bench.internal.server.Rival;
import java.util.List;
import java.util.Locale;

/** The parts of a benchmark, in the order in which they run. */
public enum Part {
  LATENCY(Rival.values()),
  PAPER(Rival.UNRELIABLE, Rival.ETX, Rival.ETX_FULL),
  THROUGHPUT(Rival.values()),
  TAIL(Rival.values()),
  SCALE(Rival.ETX),
  FAILOVER(Rival.ETX),
  RESTART(Rival.ATOMIKOS),
  REGISTERS;

  @SuppressWarnings("ImmutableEnumChecker") // List.of is immutable.
  private final List<Rival> rivals;

  Part(Rival... rivals) {
    this.rivals = List.of(rivals);
  }

  List<Rival> rivals() {
    return rivals;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
