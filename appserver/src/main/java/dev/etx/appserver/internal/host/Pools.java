package dev.etx.appserver.internal.host;

import static java.util.Objects.requireNonNull;

import com.zaxxer.hikari.HikariConfig;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.jdbc.JdbcDatabase;
import dev.etx.appserver.internal.jdbc.KnownDatabases;
import dev.etx.appserver.internal.port.Database;
import dev.etx.consensus.internal.register.Incarnation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;

/** One incarnation's connections, and the threads that use them. */
final class Pools implements AutoCloseable {
  private static final int CONTROL_THREADS = 8;

  private final Map<String, JdbcDatabase> databases = new LinkedHashMap<>();
  private final Map<String, ExecutorService> controlThreads = new LinkedHashMap<>();
  private final ExecutorService branchThreads;
  private final Slots slots;

  Pools(
      HostSettings settings,
      KnownDatabases known,
      Incarnation incarnation,
      Threads threads,
      Runnable onFenced) {
    boolean several = settings.databases().size() > 1;
    boolean ownTurns = several && settings.layout().resolvesHomes();
    int shared = settings.databases().stream().mapToInt(Pools::size).min().orElseThrow();
    Map<String, Integer> homes = new HashMap<>();
    for (DatabaseSettings database : settings.databases()) {
      String name = database.name();
      DatabaseSettings sized = several ? grown(database, ownTurns ? shared : 0) : database;
      databases.put(name, new JdbcDatabase(settings.layout(), sized, known, incarnation, onFenced));
      controlThreads.put(name, threads.pool("control-" + name, CONTROL_THREADS));
      if (ownTurns) {
        homes.put(name, size(database));
      }
    }
    slots = new Slots(shared, homes);
    // A thread for every connection, so that a slow database cannot take another's threads.
    int own = homes.values().stream().mapToInt(Integer::intValue).sum();
    branchThreads = threads.pool("branch", own + (shared + Slots.RESERVE) * databases.size());
  }

  private static int size(DatabaseSettings database) {
    return database.pool().getMaximumPoolSize();
  }

  /** Adds the reserve, and connections for other homes' requests. Both open only on demand. */
  private static DatabaseSettings grown(DatabaseSettings database, int visitors) {
    var pool = new HikariConfig();
    database.pool().copyStateTo(pool);
    if (pool.getMinimumIdle() < 0) {
      pool.setMinimumIdle(size(database));
    }
    pool.setMaximumPoolSize(size(database) + visitors + Slots.RESERVE);
    return database.withPool(pool);
  }

  JdbcDatabase database(String name) {
    return requireNonNull(databases.get(name), name);
  }

  /** The databases as the cleaner reaches them, each with threads of its own. */
  List<Database> control(Executor callbacks) {
    List<Database> ports = new ArrayList<>();
    controlThreads.forEach(
        (name, workers) -> ports.add(database(name).control(workers, callbacks)));
    return ports;
  }

  Executor branchThreads() {
    return branchThreads;
  }

  Slots slots() {
    return slots;
  }

  /** Prepared branches stay prepared. */
  @Override
  public void close() {
    controlThreads.values().forEach(ExecutorService::shutdown);
    branchThreads.shutdown();
    databases.values().forEach(JdbcDatabase::close);
  }
}
