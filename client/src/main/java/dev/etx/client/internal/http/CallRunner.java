package dev.etx.client.internal.http;

import dev.etx.client.internal.retry.Cancellable;
import dev.etx.client.internal.retry.RetryClock;
import dev.etx.client.internal.retry.RetryLoop;
import dev.etx.client.internal.retry.RetryResult;
import dev.etx.client.internal.retry.RetryTiming;
import dev.etx.client.internal.retry.SendResult;
import dev.etx.client.internal.retry.ServerRotation;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Hosts one client's calls: gives each {@link RetryLoop} its threads, its clock and its channel.
 */
public final class CallRunner {
  private final Random random = new Random();
  private final List<URI> servers;
  private final ServerRotation roster;
  private final RetryTiming pacing;
  private final int maxResponseBytes;
  private final Semaphore slots;

  public CallRunner(
      List<URI> servers, RetryTiming pacing, int maxResponseBytes, int maxConcurrentCalls) {
    this.servers = servers;
    this.roster = new ServerRotation(servers.size(), random.nextInt(servers.size()));
    this.pacing = pacing;
    this.maxResponseBytes = maxResponseBytes;
    this.slots = new Semaphore(maxConcurrentCalls, true);
  }

  /** Waits for a free slot, and starts the call. Cancelling the future times it out at once. */
  public CompletableFuture<RetryResult<SendReport>> call(
      OutgoingRequest message, Transport transport, long timeoutMillis)
      throws InterruptedException {
    var call = new RunningCall(message, transport);
    long deadlineMillis = call.nowMillis() + timeoutMillis;
    if (!slots.tryAcquire(timeoutMillis, TimeUnit.MILLISECONDS)) {
      var full =
          new SendReport("nothing was sent, as maxConcurrentCalls were under way", null, null);
      return CompletableFuture.completedFuture(new RetryResult.TimedOut<>(Optional.of(full)));
    }
    call.input(() -> call.issue.start(deadlineMillis - call.nowMillis()));
    return call;
  }

  private final class RunningCall extends CompletableFuture<RetryResult<SendReport>>
      implements RetryClock {
    private final OutgoingRequest message;
    private final Transport transport;
    private final RetryLoop<SendReport> issue;
    private @Nullable RetryResult<SendReport> ending;
    private boolean over;

    RunningCall(OutgoingRequest message, Transport transport) {
      this.message = message;
      this.transport = transport;
      this.issue = new RetryLoop<>(roster, pacing, this::send, this, random, end -> ending = end);
    }

    @Override
    public long nowMillis() {
      return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
    }

    @Override
    public Cancellable after(long delayMillis, Runnable task) {
      return ClientThreads.after(delayMillis, () -> input(task));
    }

    private Cancellable send(int server, boolean first, Consumer<SendResult<SendReport>> done) {
      return ClientThreads.run(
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
            ending = new RetryResult.TimedOut<>(Optional.empty());
          });
      return false;
    }

    /** Completes outside the lock, because completing runs the caller's code. */
    private void input(Runnable step) {
      RetryResult<SendReport> result;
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
