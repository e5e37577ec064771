package dev.etx.bench.internal.arena;

import dev.etx.bench.internal.server.Rival;
import dev.etx.client.EtxClient;
import dev.etx.testbed.internal.process.Workspace;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;

/**
 * How hard and how long clients send. No two of them share an account.
 *
 * @param periodNanos between the starts of an open loop's requests; 0 for a closed loop
 */
public record Load(int clients, long periodNanos, Duration length) {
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
  public static Load closed(int clients, Duration length) {
    return new Load(clients, 0, length);
  }

  /**
   * Requests are due at a fixed rate and timed from then, so a stall counts against all it delays.
   */
  public static Load open(int perSecond, Duration length) {
    return new Load(OPEN_LOOP_THREADS, Duration.ofSeconds(1).toNanos() / perSecond, length);
  }

  /** Sends the load, and then audits the rival's databases. */
  public Run run(Arena arena, Rival rival, Workload workload) {
    var sender = new Sender(arena.client(rival), workload);
    CompletableFuture.allOf(
            IntStream.range(0, clients)
                .mapToObj(
                    number ->
                        CompletableFuture.runAsync(
                            () -> send(sender, number),
                            task -> Workspace.daemon("bench-client", task).start()))
                .toArray(CompletableFuture[]::new))
        .join();
    var run = new Run(sender.latency, sender.sql, System.nanoTime() - sender.startNanos);
    arena.books(rival).audit(run.latency().getTotalCount(), workload.toWest());
    return run;
  }

  private void send(Sender sender, int client) {
    int accounts = Books.PAYERS / clients;
    while (true) {
      long number = sender.numbers.getAndIncrement();
      long due = periodNanos == 0 ? System.nanoTime() : sender.startNanos + number * periodNanos;
      if (number > 0 && due - sender.startNanos >= length.toNanos()) {
        return;
      }
      while (due - System.nanoTime() > 0) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      int payer = 1 + client * accounts + (int) (number % accounts);
      long sqlNanos = sender.workload.transfer(sender.client, payer, Long.toString(number));
      sender.latency.recordValue(System.nanoTime() - due);
      sender.sql.recordValue(sqlNanos);
    }
  }

  /** What the clients of one run share. */
  private static final class Sender {
    private static final long LONGEST_NANOS = Duration.ofHours(1).toNanos();

    final EtxClient client;
    final Workload workload;
    final Histogram latency = new ConcurrentHistogram(LONGEST_NANOS, 3);
    final Histogram sql = new ConcurrentHistogram(LONGEST_NANOS, 3);
    final AtomicLong numbers = new AtomicLong();
    final long startNanos = System.nanoTime();

    Sender(EtxClient client, Workload workload) {
      this.client = client;
      this.workload = workload;
    }
  }
}
