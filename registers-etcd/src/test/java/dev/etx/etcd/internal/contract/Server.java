package dev.etx.etcd.internal.contract;

import static org.awaitility.Awaitility.await;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.appserver.internal.spi.ClusterMembership;
import dev.etx.appserver.internal.spi.IncarnationExecutor;
import dev.etx.appserver.internal.spi.RegisterBackend;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** One incarnation on any backend, in real time, with a thread of its own in place of a host. */
public final class Server implements IncarnationExecutor, Scheduler, AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  public final Incarnation id = new Incarnation(ThreadLocalRandom.current().nextLong());
  public final List<Bytes> notes = new CopyOnWriteArrayList<>();
  public final List<Incarnation> suspicions = new CopyOnWriteArrayList<>();
  public final List<Incarnation> departures = new CopyOnWriteArrayList<>();

  private final ScheduledExecutorService thread =
      new ScheduledThreadPoolExecutor(1, new ThreadPoolExecutor.DiscardPolicy());
  private final RegisterBackend backend;
  private final ClusterMembership member;
  private volatile String loss = "";
  private boolean ended;
  private long issued;

  public Server(RegisterBackend backend) {
    this.backend = backend;
    var observer =
        new RegisterObserver() {
          @Override
          public void suspected(String name, Incarnation incarnation) {
            suspicions.add(incarnation);
          }

          @Override
          public void left(String name, Incarnation incarnation) {
            departures.add(incarnation);
          }
        };
    member = backend.join(id, this, this, observer, CausalStamps.NONE, null);
    member.peers().onNote((from, note) -> notes.add(note));
    try {
      backend.start();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    whileAlive(member::start);
  }

  public static Bytes text(String text) {
    return Bytes.of(text.getBytes(StandardCharsets.UTF_8));
  }

  public static void eventually(String what, BooleanSupplier condition) {
    await(what)
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .until(condition::getAsBoolean);
  }

  /** Waits until each has a majority and trusts all the others. */
  public static void awaitEachOther(List<Server> servers) {
    for (Server server : servers) {
      server.until("a majority", m -> m.detector().hasMajority());
      servers.forEach(other -> server.until("trust", m -> m.detector().trusts(other.id)));
    }
  }

  public <T> T ask(Function<ClusterMembership, T> question) {
    return CompletableFuture.supplyAsync(() -> question.apply(member), thread)
        .whenComplete((answer, thrown) -> backend.flush())
        .orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS)
        .join();
  }

  public void run(Consumer<ClusterMembership> action) {
    ask(
        m -> {
          action.accept(m);
          return true;
        });
  }

  public void until(String what, Predicate<ClusterMembership> condition) {
    eventually(what, () -> ask(condition::test));
  }

  /** Names this incarnation's next decision register. */
  public RegisterName.Issued issue() {
    Voters voters = ask(m -> m.detector().voters().startingWith(id));
    return new RegisterName.Issued(UUID.randomUUID(), issued++, voters);
  }

  public CompletableFuture<Optional<Bytes>> write(RegisterName name, String value) {
    var written = new CompletableFuture<Optional<Bytes>>();
    run(m -> m.registers().write(name, text(value), written::complete));
    return written.orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  /** Notes may be lost, so this repeats one until it is there. */
  public void tellUntilHeard(Server peer, Bytes note) {
    eventually(
        "a note",
        () -> {
          run(m -> m.peers().tell(peer.id, note));
          return peer.notes.contains(note);
        });
  }

  /** Why the incarnation was lost, or nothing. */
  public String loss() {
    return loss;
  }

  public Map<String, String> links() {
    return backend.links();
  }

  @Override
  public void whileAlive(Runnable input) {
    thread.execute(() -> runAndFlush(input));
  }

  @Override
  public void lose(String why) {
    loss = why;
    whileAlive(this::end);
  }

  @Override
  public long nowMillis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }

  @Override
  public Timer after(long delayMillis, Runnable task) {
    Future<?> due = thread.schedule(() -> runAndFlush(task), delayMillis, TimeUnit.MILLISECONDS);
    return () -> due.cancel(false);
  }

  @Override
  public void close() {
    if (!thread.isShutdown()) {
      run(m -> runAndFlush(this::end));
      backend.close();
      thread.shutdownNow();
    }
  }

  private void runAndFlush(Runnable input) {
    if (!ended) {
      input.run();
      backend.flush();
    }
  }

  private void end() {
    ended = true;
    member.leave();
  }
}
