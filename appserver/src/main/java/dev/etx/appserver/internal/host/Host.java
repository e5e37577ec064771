package dev.etx.appserver.internal.host;

import com.zaxxer.hikari.HikariPoolMXBean;
import dev.etx.appserver.internal.backend.Backend;
import dev.etx.appserver.internal.jdbc.DatabaseSetupException;
import dev.etx.appserver.internal.jdbc.KnownDatabases;
import dev.etx.appserver.internal.port.Observer;
import dev.etx.appserver.internal.trace.TraceLog;
import dev.etx.appserver.internal.watch.ClusterView;
import dev.etx.consensus.internal.member.ConsensusObserver;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one member in this process: its backend, its clock, and one incarnation after another. */
public final class Host {
  private static final Logger LOG = LoggerFactory.getLogger(Host.class);

  /** Keeps a fault that ends every incarnation from taking a whole core. */
  private static final long MIN_LIFE_MILLIS = 500;

  private final HostSettings settings;
  private final KnownDatabases known;
  private final Backend backend;
  private final Threads threads;
  private final Observer observer;
  private final ConsensusObserver consensusObserver;
  private volatile Life.@Nullable Surroundings around;
  private volatile @Nullable Life life;

  public Host(
      HostSettings settings,
      KnownDatabases known,
      Backend backend,
      Threads threads,
      Observer observer,
      ConsensusObserver consensusObserver) {
    this.settings = settings;
    this.known = known;
    this.backend = backend;
    this.threads = threads;
    this.observer = observer;
    this.consensusObserver = consensusObserver;
  }

  /**
   * Checks the databases that answer, starts the backend and then the first incarnation.
   *
   * @throws IOException if the peer port or the trace file cannot be opened
   */
  public synchronized void start() throws IOException {
    TraceLog trace = openTrace();
    var clock =
        new ScheduledThreadPoolExecutor(
            1, Threads.PLATFORM.named("timer"), new ThreadPoolExecutor.DiscardPolicy());
    clock.setRemoveOnCancelPolicy(true);
    var shared =
        new Life.Surroundings(
            settings,
            known,
            new Machine(backend::flush),
            backend,
            clock,
            threads,
            observer,
            consensusObserver,
            trace);
    around = shared;
    Life first = null;
    try {
      first = conceive(shared);
      check(first.pools());
      backend.start();
      bear(first);
    } catch (IOException | RuntimeException e) {
      release(first);
      throw e;
    }
  }

  /** Refuses new work, gives open attempts a bounded time, tells the peers and closes the pools. */
  public synchronized void stop() {
    Life last = life;
    if (last != null) {
      drain(last);
      last.stop();
      LOG.info("member {} has left", settings.member());
    }
    release(last);
  }

  public boolean isRunning() {
    return life != null;
  }

  public HostSettings settings() {
    return settings;
  }

  /** Empty before the start and after the stop. */
  public Optional<Status> status() {
    return life().map(current -> current.status(settings));
  }

  /** Why a database that answers cannot be used. */
  public Optional<DatabaseSetupException> setupFailure(String database) {
    return life().flatMap(current -> current.pools().database(database).setupFailure());
  }

  /** How many of this cluster's branches a newer version of Etx has left in a database. */
  public int unreadableBranches(String database) {
    return life().map(now -> now.pools().database(database).unreadableBranches().size()).orElse(0);
  }

  /** The pool from which attempts take their branches. */
  public Optional<HikariPoolMXBean> requestPool(String database) {
    return life().map(current -> current.pools().database(database).requestPool());
  }

  /** For each peer, or for etcd, "connected" or the reason why it is not. */
  public Map<String, String> links() {
    return backend.links();
  }

  /**
   * Begins a transaction outside any request that may span databases. Empty if the host is not
   * running or is overloaded.
   */
  public Optional<Resources> begin() {
    return life().flatMap(current -> PlainTransaction.begin(current, settings));
  }

  /** The whole cluster, as this server sees it. It may be kept, and used whenever the host runs. */
  public ClusterView view() {
    return new HostView(this);
  }

  Optional<Life> life() {
    return Optional.ofNullable(life);
  }

  private @Nullable TraceLog openTrace() throws IOException {
    Path folder = settings.traceDir();
    try {
      return folder == null ? null : TraceLog.open(folder);
    } catch (IOException e) {
      throw new IOException(
          "etx.trace-dir is " + folder + ", where no file can be made. Name a writable folder.", e);
    }
  }

  private void check(Pools pools) {
    for (String name : settings.layout().databases()) {
      if (pools.database(name).check()) {
        // Fills the pool, so that the first requests need not.
        pools.database(name).requestPool();
      } else {
        LOG.warn("database {} does not answer; this server is not ready until it does", name);
      }
    }
    settings.layout().databases().forEach(name -> pools.database(name).requireFit());
  }

  private Life conceive(Life.Surroundings shared) {
    long bornNanos = System.nanoTime();
    return new Life(
        shared,
        lost ->
            Threads.PLATFORM.named("rebirth").newThread(() -> replace(lost, bornNanos)).start());
  }

  private void bear(Life next) {
    LOG.info("member {} is incarnation {}", settings.member(), next.incarnation());
    // Messages and requests may reach it only once it has started.
    next.start();
    life = next;
  }

  private void replace(Life lost, long bornNanos) {
    try {
      Thread.sleep(
          Math.max(
              0, MIN_LIFE_MILLIS - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - bornNanos)));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    synchronized (this) {
      Life.Surroundings shared = around;
      if (life != lost || shared == null) {
        return;
      }
      bear(conceive(shared));
    }
    lost.pools().close();
  }

  private void drain(Life last) {
    var idle = new CountDownLatch(1);
    last.ask(node -> node.drain(idle::countDown), idle::countDown);
    try {
      if (!idle.await(settings.drainTimeout().toMillis(), TimeUnit.MILLISECONDS)) {
        LOG.warn("attempts are still open after etx.drain-timeout; they are left to be cleaned");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void release(@Nullable Life last) {
    life = null;
    backend.close();
    Life.Surroundings shared = around;
    around = null;
    if (shared != null) {
      shared.clock().shutdownNow();
      Optional.ofNullable(shared.trace()).ifPresent(TraceLog::close);
    }
    if (last != null) {
      last.pools().close();
    }
  }
}
