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

/** One rival's run, in as many turns as it takes. The rival may have no other until its audit. */
public final class RivalRun {
  private static final long LONGEST_NANOS = Duration.ofHours(1).toNanos();

  private final EtxClient client;
  private final RivalDatabases books;
  private final TransferWorkload workload;
  private final Histogram latency = new ConcurrentHistogram(LONGEST_NANOS, 3);
  private final Histogram sql = new ConcurrentHistogram(LONGEST_NANOS, 3);
  private final AtomicLong references = new AtomicLong();
  private long elapsedNanos;

  public RivalRun(BenchCluster arena, Rival rival, TransferWorkload workload) {
    this.client = arena.client(rival);
    this.books = arena.books(rival);
    this.workload = workload;
  }

  /** Takes one turn, of at least one request. */
  public void send(LoadSettings load) {
    var numbers = new AtomicLong();
    long startNanos = System.nanoTime();
    CompletableFuture.allOf(
            IntStream.range(0, load.clients())
                .mapToObj(
                    sender ->
                        CompletableFuture.runAsync(
                            () -> send(load, sender, numbers, startNanos),
                            task -> Workspace.daemon("bench-client", task).start()))
                .toArray(CompletableFuture[]::new))
        .join();
    elapsedNanos += System.nanoTime() - startNanos;
  }

  /** Gives the figures only if the databases hold what the clients were told. */
  public LoadSettings.Run audit() {
    books.audit(latency.getTotalCount(), workload.toWest());
    return new LoadSettings.Run(latency, sql, elapsedNanos);
  }

  private void send(LoadSettings load, int sender, AtomicLong numbers, long startNanos) {
    int accounts = RivalDatabases.PAYERS / load.clients();
    while (true) {
      long number = numbers.getAndIncrement();
      long period = load.periodNanos();
      long due = period == 0 ? System.nanoTime() : startNanos + number * period;
      if (number > 0 && due - startNanos >= load.length().toNanos()) {
        return;
      }
      while (due - System.nanoTime() > 0) {
        LockSupport.parkNanos(due - System.nanoTime());
      }
      long reference = references.getAndIncrement();
      int payer = 1 + sender * accounts + (int) (reference % accounts);
      long sqlNanos = workload.transfer(client, payer, Long.toString(reference));
      latency.recordValue(System.nanoTime() - due);
      sql.recordValue(sqlNanos);
    }
  }
}
