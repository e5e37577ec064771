package dev.etx.cli.internal.recover;

import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.jdbc.DatabaseSetupException;
import dev.etx.appserver.internal.jdbc.JdbcDatabase;
import dev.etx.appserver.internal.jdbc.KnownDatabases;
import dev.etx.appserver.internal.jdbc.Layout;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Observer;
import dev.etx.appserver.internal.protocol.Recovery;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.consensus.internal.register.Scheduler;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** Hosts one {@link Recovery} on real databases. The calling thread runs the state machine. */
final class Run implements Scheduler, AutoCloseable {
  private final BlockingQueue<Runnable> inputs = new LinkedBlockingQueue<>();
  private final ExecutorService workers = Executors.newCachedThreadPool();
  private final List<JdbcDatabase> databases = new ArrayList<>();

  /** Goes on without a database that is down, and throws for one that is unfit. */
  Recovery.Report recover(Layout layout, List<DatabaseSettings> settings, boolean dryRun)
      throws InterruptedException {
    // It votes in no register and owns no branch, so nobody has cause to fence it.
    var self = new Incarnation(new SecureRandom().nextLong());
    List<Database> ports = new ArrayList<>();
    var known = new KnownDatabases();
    for (DatabaseSettings each : settings) {
      var database = new JdbcDatabase(layout, each, known, self, () -> {});
      databases.add(database);
      check(database);
      ports.add(database.control(workers, inputs::add));
    }
    databases.forEach(JdbcDatabase::requireFit);
    var report = new CompletableFuture<Recovery.Report>();
    new Recovery(ports, this, Observer.NONE).run(dryRun, report::complete);
    while (!report.isDone()) {
      // Every call to a database ends within its network timeout.
      inputs.take().run();
    }
    return report.join();
  }

  private static void check(JdbcDatabase database) {
    try {
      database.check();
    } catch (DatabaseSetupException e) {
      // A server is told to create the tables. Here their lack means the wrong database.
      throw e.problem().contains("lacks Etx's tables")
          ? new IllegalStateException(e.problem() + " Give the URL that the servers use.", e)
          : e;
    }
  }

  /** Branches of this cluster that only a newer version can settle. */
  List<String> unreadableBranches() {
    return databases.stream().flatMap(database -> database.unreadableBranches().stream()).toList();
  }

  @Override
  public long nowMillis() {
    return TimeUnit.NANOSECONDS.toMillis(System.nanoTime());
  }

  @Override
  public Timer after(long delayMillis, Runnable task) {
    var cancelled = new AtomicBoolean();
    CompletableFuture.delayedExecutor(delayMillis, TimeUnit.MILLISECONDS, inputs::add)
        .execute(
            () -> {
              if (!cancelled.get()) {
                task.run();
              }
            });
    return () -> cancelled.set(true);
  }

  @Override
  public void close() {
    databases.forEach(JdbcDatabase::close);
    workers.shutdownNow();
  }
}
