package dev.etx.client.internal.http;

import dev.etx.client.internal.retry.Clock;
import dev.etx.client.internal.retry.Ending;
import dev.etx.client.internal.retry.Issue;
import dev.etx.client.internal.retry.Pacing;
import dev.etx.client.internal.retry.Pending;
import dev.etx.client.internal.retry.Reply;
import dev.etx.client.internal.retry.Roster;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Hosts one client's calls: gives each {@link Issue} its threads, its clock and its channel. */
public final class Caller {
  private final Random random = new Random();
  private final List<URI> servers;
  private final Roster roster;
  private final Pacing pacing;
  private final int maxResponseBytes;
  private final Semaphore slots;

  public Caller(List<URI> servers, Pacing pacing, int maxResponseBytes, int maxConcurrentCalls) {
    this.servers = servers;
    this.roster = new Roster(servers.size(), random.nextInt(servers.size()));
    this.pacing = pacing;
    this.maxResponseBytes = maxResponseBytes;
    this.slots = new Semaphore(maxConcurrentCalls, true);
  }

  /** Waits for a free slot, and starts the call. Cancelling the future times it out at once. */
  public CompletableFuture<Ending<Report>> call(
      Message message, Transport transport, long timeoutMillis) throws InterruptedException {
    var call = new Call(message, transport);
    long deadlineMillis = call.nowMillis() + timeoutMillis;
    if (!slots.tryAcquire(timeoutMillis, TimeUnit.MILLISECONDS)) {
      var full = new Report("nothing was sent, as maxConcurrentCalls were under way", null, null);
      return CompletableFuture.completedFuture(new Ending.TimedOut<>(Optional.of(full)));
    }
    call.input(() -> call.issue.start(deadlineMillis - call.nowMillis()));
    return call;
  }

  private final class Call extends CompletableFuture<Ending<Report>> implements Clock {
    private final Message message;
    private final Transport transport;
    private final Issue<Report> issue;
    private @Nullable Ending<Report> ending;
    private boolean over;

    Call(Message message, Transport transport) {
      this.message = message;
      this.transport = transport;
      this.issue = new Issue<>(roster, pacing, this::send, this, random, end -> ending = end);
    }

    @Override
    public long nowMillis() {
      return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    @Override
    public Pending after(long delayMillis, Runnable task) {
      return Threads.after(delayMillis, () -> input(task));
    }

    private Pending send(int server, boolean first, Consumer<Reply<Report>> done) {
      return Threads.run(
          () -> {
            var reply = message.send(transport, servers.get(server), first, maxResponseBytes);
            input(() -> done.accept(reply));
          });
    }

    @Override
    public boolean cancel(boolean mayInterrupt) {
      input(
          () -> {
            issue.abandon();
            ending = new Ending.TimedOut<>(Optional.empty());
          });
      return false;
    }

    /** Completes outside the lock, because completing runs the caller's code. */
    private void input(Runnable step) {
      Ending<Report> result;
      synchronized (this) {
        if (over) {
          return;
        }
        step.run();
        result = ending;
        over = result != null;
      }
      if (result != null) {
        slots.release();
        complete(result);
      }
    }
  }
}
