package dev.etx.bench.internal.measure;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.consensus.internal.member.ConsensusMember;
import dev.etx.consensus.internal.member.HeartbeatTiming;
import dev.etx.consensus.internal.transport.PeerSettings;
import dev.etx.consensus.internal.transport.PeerTransport;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;

/** A member with no database, which writes and closes decision registers as an owner does. */
final class RegisterWriter implements Scheduler {
  private static final Bytes VALUE = Bytes.of((byte) 1);

  private final ScheduledExecutorService clock =
      Executors.newSingleThreadScheduledExecutor(task -> Workspace.daemon("bench-voter", task));
  private final Incarnation self = new Incarnation(ThreadLocalRandom.current().nextLong());
  private final PeerTransport transport;
  private final ConsensusMember member;
  private final int members;
  private long issued;
  private long written;

  RegisterWriter(PeerSettings settings) {
    List<String> names = List.copyOf(settings.members().keySet());
    members = names.size();
    transport = new PeerTransport(settings);
    member =
        new ConsensusMember(
            settings.member(),
            names,
            self,
            transport,
            this,
            HeartbeatTiming.DEFAULT,
            RegisterObserver.NONE);
    try {
      transport.start(batch -> input(() -> batch.accept(member)));
    } catch (IOException e) {
      throw new TestbedException("could not start member " + settings.member(), e);
    }
    input(member::start);
  }

  synchronized boolean seesAll() {
    return member.detector().voters().list().size() == members;
  }

  synchronized long written() {
    return written;
  }

  void keepWriting(int inFlight) {
    for (int i = 0; i < inFlight; i++) {
      input(this::write);
    }
  }

  private void write() {
    long number = issued++;
    var name =
        new RegisterName.Issued(
            new UUID(self.id(), number), number, member.detector().voters().startingWith(self));
    member
        .registers()
        .write(
            name,
            VALUE,
            value -> {
              written += value.filter(VALUE::equals).isPresent() ? 1 : 0;
              member.registers().close(name);
              write();
            });
  }

  private void input(Runnable step) {
    synchronized (this) {
      step.run();
    }
    transport.flush();
  }

  @Override
  public long nowMillis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }

  @Override
  public Timer after(long delayMillis, Runnable task) {
    Future<?> due = clock.schedule(() -> input(task), delayMillis, TimeUnit.MILLISECONDS);
    return () -> due.cancel(false);
  }

  void close() {
    clock.shutdownNow();
    transport.close();
  }
}
