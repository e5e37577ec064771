package dev.etx.bench.internal.arena;

import dev.etx.bench.internal.server.Rival;
import java.time.Duration;
import org.HdrHistogram.Histogram;

/**
 * How hard and how long clients send. No two of them share an account.
 *
 * @param periodNanos between the starts of an open loop's requests; 0 for a closed loop
 */
public record LoadSettings(int clients, long periodNanos, Duration length) {
  private static final int OPEN_LOOP_THREADS = 64;

  /** What a run's clients saw, in nanoseconds. */
  public record Run(Histogram latency, Histogram sql, long elapsedNanos) {
    public double perSecond() {
      return latency.getTotalCount() * 1e9 / elapsedNanos;
    }

    public double millis(double percentile) {
      return latency.getValueAtPercentile(percentile) / 1e6;
    }

    public double sqlShare() {
      return sql.getValueAtPercentile(50) / 1e6 / millis(50);
    }
  }

  /** Each client sends when it has its last answer. */
  public static LoadSettings closed(int clients, Duration length) {
    return new LoadSettings(clients, 0, length);
  }

  /**
   * Requests are due at a fixed rate and timed from then, so a stall counts against all it delays.
   */
  public static LoadSettings open(int perSecond, Duration length) {
    return new LoadSettings(OPEN_LOOP_THREADS, Duration.ofSeconds(1).toNanos() / perSecond, length);
  }

  /** Sends the load, and then audits the rival's databases. */
  public Run run(BenchCluster arena, Rival rival, TransferWorkload workload) {
    var trial = new RivalRun(arena, rival, workload);
    trial.send(this);
    return trial.audit();
  }
}
