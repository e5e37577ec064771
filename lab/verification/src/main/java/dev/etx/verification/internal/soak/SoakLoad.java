package dev.etx.verification.internal.soak;

import dev.etx.client.EtxClient;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Customers who send as fast as they are answered. */
final class SoakLoad {
  private static final Duration BETWEEN_LINES = Duration.ofSeconds(10);

  private final List<SoakClient> customers;
  private final Consumer<String> progress;
  private final AtomicLong sent = new AtomicLong();
  private final AtomicReference<@Nullable RuntimeException> failure = new AtomicReference<>();

  SoakLoad(EtxClient client, int size, Consumer<String> progress) {
    this.customers = IntStream.range(0, size).mapToObj(i -> new SoakClient(client, i)).toList();
    this.progress = progress;
  }

  /** Returns when {@code total} requests have been answered since the start, and none is open. */
  void sendUpTo(long total) {
    List<Thread> threads =
        customers.stream()
            .map(customer -> Workspace.daemon("soak-client", () -> send(customer, total)))
            .toList();
    long before = sent.get();
    threads.forEach(Thread::start);
    while (!Await.within(BETWEEN_LINES, () -> threads.stream().noneMatch(Thread::isAlive))) {
      long now = sent.get();
      progress.accept(
          "%,d requests, %,d a second".formatted(now, (now - before) / BETWEEN_LINES.toSeconds()));
      before = now;
    }
    RuntimeException first = failure.get();
    if (first != null) {
      throw new TestbedException("stopped after " + sent.get() + " requests", first);
    }
  }

  private void send(SoakClient customer, long total) {
    try {
      while (failure.get() == null) {
        long number = sent.getAndUpdate(count -> Math.min(total, count + 1));
        if (number == total) {
          return;
        }
        customer.request(number);
      }
    } catch (RuntimeException e) {
      failure.compareAndSet(null, e);
    }
  }

  AnsweredTotals books() {
    return customers.stream().map(SoakClient::books).reduce(AnsweredTotals::plus).orElseThrow();
  }
}
