package dev.etx.cli.internal.recover;

import dev.etx.appserver.internal.jdbc.ClusterLayout;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.jdbc.DatabaseSetupException;
import dev.etx.appserver.internal.jdbc.JdbcDatabase;
import dev.etx.appserver.internal.jdbc.KnownDatabases;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.protocol.OfflineRecovery;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.server.ExecutorScheduler;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledExecutorService;

/**
 * Hosts one {@link OfflineRecovery} on real databases. The calling thread runs the state machine.
 */
final class RecoveryRunner implements AutoCloseable {
  private final BlockingQueue<Runnable> inputs = new LinkedBlockingQueue<>();
  private final ExecutorService workers = Executors.newCachedThreadPool();
  private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
  private final List<JdbcDatabase> databases = new ArrayList<>();

  /** Goes on without a database that is down, and throws for one that is unfit. */
  OfflineRecovery.Report recover(
      ClusterLayout layout, List<DatabaseSettings> settings, boolean dryRun)
      throws InterruptedException {
    // It votes in no register and owns no branch, so nobody has cause to fence it.
    var self = new Incarnation(new SecureRandom().nextLong());
    List<DatabasePort> ports = new ArrayList<>();
    var known = new KnownDatabases();
    for (DatabaseSettings each : settings) {
      var database = new JdbcDatabase(layout, each, known, self, () -> {});
      databases.add(database);
      check(database);
      ports.add(database.control(workers, inputs::add));
    }
    databases.forEach(JdbcDatabase::requireFit);
    var report = new CompletableFuture<OfflineRecovery.Report>();
    new OfflineRecovery(ports, new ExecutorScheduler(clock, inputs::add), ProtocolObserver.NONE)
        .run(dryRun, report::complete);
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
      // A server is told to create the tables. Here, missing ones mean the wrong database.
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
  public void close() {
    databases.forEach(JdbcDatabase::close);
    workers.shutdownNow();
    clock.shutdownNow();
  }
}
