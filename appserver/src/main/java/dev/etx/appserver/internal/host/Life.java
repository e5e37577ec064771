package dev.etx.appserver.internal.host;

import dev.etx.appserver.internal.backend.Backend;
import dev.etx.appserver.internal.backend.Inputs;
import dev.etx.appserver.internal.backend.Membership;
import dev.etx.appserver.internal.backend.Mode;
import dev.etx.appserver.internal.jdbc.KnownDatabases;
import dev.etx.appserver.internal.port.Observer;
import dev.etx.appserver.internal.protocol.Node;
import dev.etx.appserver.internal.protocol.Transaction;
import dev.etx.appserver.internal.trace.TraceLog;
import dev.etx.appserver.internal.trace.Tracer;
import dev.etx.appserver.internal.watch.Watch;
import dev.etx.appserver.internal.watch.feed.Capacity;
import dev.etx.appserver.internal.watch.record.Recorder;
import dev.etx.consensus.internal.member.ConsensusObserver;
import dev.etx.consensus.internal.register.Incarnation;
import java.security.SecureRandom;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One incarnation: its state machines, its pools, and the threads that wait for it. */
final class Life implements Inputs {
  private static final Logger LOG = LoggerFactory.getLogger(Life.class);
  private static final long RETIREMENT_CHECK_MILLIS = 200;

  private final Incarnation incarnation;
  private final Machine machine;
  private final Consumer<Life> onLost;
  private final Tracer tracer;
  private final Pools pools;
  private final Timers timers;
  private final Watch watch;
  private final Membership member;
  private final Node node;
  private final BooleanSupplier ready;
  private final Set<Runnable> waiters = new HashSet<>();
  private boolean ended;

  /** What all the incarnations of a process share. */
  record Surroundings(
      HostSettings settings,
      KnownDatabases known,
      Machine machine,
      Backend backend,
      ScheduledExecutorService clock,
      Threads threads,
      Observer observer,
      ConsensusObserver consensusObserver,
      @Nullable TraceLog trace) {}

  /** Takes what to call, under the lock, if the incarnation ends without being asked to. */
  Life(Surroundings around, Consumer<Life> onLost) {
    HostSettings settings = around.settings();
    var random = new SecureRandom();
    this.incarnation = new Incarnation(random.nextLong());
    this.machine = around.machine();
    this.onLost = onLost;
    this.tracer = new Tracer(around.trace(), incarnation);
    this.pools = new Pools(settings, around.known(), incarnation, around.threads(), this::fenced);
    this.timers = new Timers(around.clock(), this::whileAlive);
    this.watch = new Watch(subject(settings), timers, timeOfDayMicros());
    Recorder recorder = watch.recorder();
    ConsensusObserver consensusObserver = recorder.consensusObserver(around.consensusObserver());
    this.member =
        around.backend().join(incarnation, timers, this, consensusObserver, watch.stamper());
    this.node =
        new Node(
            member.registers(),
            member.detector(),
            member.peers(),
            pools.control(this::input).stream()
                .map(tracer::database)
                .map(recorder::database)
                .toList(),
            timers,
            new SplittableRandom(random.nextLong()),
            settings.protocol(),
            recorder.observer(tracer.observer(around.observer())));
    // One shard that is down must not take every server from the other tenants.
    this.ready = settings.layout().resolvesHomes() ? node::isPartlyReady : node::isReady;
  }

  void start() {
    whileAlive(
        () -> {
          watch.start(member.registers(), member.detector(), member.peers(), node, ready);
          member.start();
          node.start();
          timers.every(RETIREMENT_CHECK_MILLIS, this::checkRetirement);
        });
  }

  /** Runs an input even after the end, as the outstanding replies of databases must be. */
  void input(Runnable input) {
    machine.enter(() -> guarded(input));
  }

  @Override
  public void lose(String why) {
    whileAlive(
        () -> {
          LOG.warn("incarnation {} {}; a new one follows", incarnation, why);
          lose();
        });
  }

  boolean isInInput() {
    return machine.isEntered();
  }

  /** Runs a timer or a message, unless the incarnation has ended. */
  @Override
  public void whileAlive(Runnable input) {
    input(
        () -> {
          if (!ended) {
            input.run();
          }
        });
  }

  /**
   * Makes a call that a thread will wait for. If the incarnation has ended, or ends before {@link
   * #answered}, then {@code onEnd} runs: a state machine that has thrown may never answer.
   */
  void ask(Consumer<Node> call, Runnable onEnd) {
    input(
        () -> {
          if (ended) {
            onEnd.run();
          } else {
            waiters.add(onEnd);
            call.accept(node);
          }
        });
  }

  /** Must be called under the lock. */
  void answered(Runnable onEnd) {
    waiters.remove(onEnd);
  }

  /** Must not be called under the lock. */
  Optional<Transaction> begin(UUID id) {
    var begun = new AtomicReference<Transaction>();
    whileAlive(() -> node.begin(id).ifPresent(begun::set));
    return Optional.ofNullable(begun.get());
  }

  /** Stops the state machines and tells the peers. The pools are left to the caller. */
  void stop() {
    input(this::end);
  }

  Incarnation incarnation() {
    return incarnation;
  }

  Tracer tracer() {
    return tracer;
  }

  Watch watch() {
    return watch;
  }

  Pools pools() {
    return pools;
  }

  Status status(HostSettings settings) {
    return machine.read(
        () -> {
          Map<String, Boolean> up = new LinkedHashMap<>();
          settings.layout().databases().forEach(name -> up.put(name, node.isUp(name)));
          return new Status(
              incarnation,
              !ended && ready.getAsBoolean(),
              !ended && member.detector().hasMajority(),
              up,
              member.registers().held().size(),
              node.oldestAttemptMillis(),
              node.inDoubt());
        });
  }

  private Watch.Subject subject(HostSettings settings) {
    return new Watch.Subject(
        settings.member(),
        incarnation,
        settings.mode() == Mode.CONSENSUS ? settings.members() : List.of(),
        List.copyOf(settings.layout().databases()),
        settings.watched(),
        Capacity.DEFAULT);
  }

  /** Never steps, so that the difference of two readings is a duration. */
  private static LongSupplier timeOfDayMicros() {
    long offsetMicros = System.currentTimeMillis() * 1000 - System.nanoTime() / 1000;
    return () -> offsetMicros + System.nanoTime() / 1000;
  }

  private void checkRetirement() {
    if (member.registers().isRetired(incarnation)) {
      fenced();
    }
  }

  private void fenced() {
    lose("was given up for dead and fenced");
  }

  private void guarded(Runnable input) {
    try {
      input.run();
    } catch (RuntimeException | Error bug) {
      LOG.error("incarnation {} ends because of a bug in Etx; please report it", incarnation, bug);
      lose();
    }
  }

  private void lose() {
    if (!ended) {
      end();
      onLost.accept(this);
    }
  }

  private void end() {
    if (ended) {
      return;
    }
    ended = true;
    guarded(node::stop);
    guarded(member::leave);
    List.copyOf(waiters).forEach(Runnable::run);
    waiters.clear();
  }
}
