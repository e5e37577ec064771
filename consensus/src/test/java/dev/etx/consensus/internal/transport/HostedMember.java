package dev.etx.consensus.internal.transport;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.consensus.internal.member.ConsensusMember;
import dev.etx.consensus.internal.member.HeartbeatTiming;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** A member on a real transport and clock, hosted as an application server hosts it. */
final class HostedMember implements Scheduler, AutoCloseable {
  private final ScheduledExecutorService timers = Executors.newSingleThreadScheduledExecutor();
  private final PeerTransport transport;
  private final ConsensusMember member;

  HostedMember(PeerSettings settings) throws IOException {
    transport = new PeerTransport(settings);
    var self = new Incarnation(ThreadLocalRandom.current().nextLong());
    List<String> names = List.copyOf(settings.members().keySet());
    member =
        new ConsensusMember(
            settings.member(),
            names,
            self,
            transport,
            this,
            HeartbeatTiming.DEFAULT,
            RegisterObserver.NONE);
    transport.start(batch -> run(() -> batch.accept(member)));
    run(member::start);
  }

  synchronized Voters voters() {
    return member.detector().voters();
  }

  CompletableFuture<Bytes> write(RegisterName name, Bytes value) {
    var answer = new CompletableFuture<Bytes>();
    run(() -> member.registers().write(name, value, held -> answer.complete(held.orElseThrow())));
    return answer.orTimeout(1, TimeUnit.MINUTES);
  }

  @Override
  public long nowMillis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }

  @Override
  public Timer after(long delayMillis, Runnable task) {
    var scheduled = timers.schedule(() -> run(task), delayMillis, MILLISECONDS);
    return () -> scheduled.cancel(false);
  }

  /** Stops without a word to its peers. */
  @Override
  public void close() {
    transport.close();
    timers.shutdownNow();
  }

  private void run(Runnable input) {
    synchronized (this) {
      input.run();
    }
    transport.flush();
  }
}
