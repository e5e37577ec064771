package dev.etx.appserver.internal.boot;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariPoolMXBean;
import com.zaxxer.hikari.metrics.IMetricsTracker;
import com.zaxxer.hikari.metrics.PoolStats;
import com.zaxxer.hikari.metrics.micrometer.MicrometerMetricsTrackerFactory;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.server.EtxServer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Optional;

/**
 * HikariCP's own meters for the pools that requests use. Each incarnation has new pools, and a pool
 * that closes removes its meters, so one tracker for each database outlives them.
 */
final class RequestPoolMeters implements MeterBinder {
  private final EtxServer server;

  RequestPoolMeters(EtxServer server) {
    this.server = server;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    for (DatabaseSettings database : server.settings().databases()) {
      HikariConfig pool = database.pool();
      if (pool.getMetricRegistry() == null
          && (pool.getMetricsTrackerFactory() == null
              || pool.getMetricsTrackerFactory() instanceof MicrometerMetricsTrackerFactory)) {
        var tracker =
            new LastingTracker(
                new MicrometerMetricsTrackerFactory(registry)
                    .create(database.poolName(), new CurrentStats(database)));
        pool.setMetricsTrackerFactory((name, stats) -> tracker);
      }
    }
  }

  private final class CurrentStats extends PoolStats {
    private final DatabaseSettings database;

    CurrentStats(DatabaseSettings database) {
      super(0);
      this.database = database;
    }

    @Override
    protected void update() {
      Optional<HikariPoolMXBean> pool = server.requestPool(database.name());
      totalConnections = pool.map(HikariPoolMXBean::getTotalConnections).orElse(0);
      idleConnections = pool.map(HikariPoolMXBean::getIdleConnections).orElse(0);
      activeConnections = pool.map(HikariPoolMXBean::getActiveConnections).orElse(0);
      // A request that finds the pool full waits for a slot, and not in the pool.
      pendingThreads =
          pool.map(HikariPoolMXBean::getThreadsAwaitingConnection).orElse(0)
              + server
                  .incarnation()
                  .map(running -> running.pools().slots().waitingAt(database.name()))
                  .orElse(0);
      maxConnections = database.pool().getMaximumPoolSize();
      minConnections =
          database.pool().getMinimumIdle() < 0 ? maxConnections : database.pool().getMinimumIdle();
    }
  }

  /** It counts no timeouts, since Etx waits for a connection in many short slices. */
  private record LastingTracker(IMetricsTracker meters) implements IMetricsTracker {
    @Override
    public void recordConnectionCreatedMillis(long millis) {
      meters.recordConnectionCreatedMillis(millis);
    }

    @Override
    public void recordConnectionAcquiredNanos(long nanos) {
      meters.recordConnectionAcquiredNanos(nanos);
    }

    @Override
    public void recordConnectionUsageMillis(long millis) {
      meters.recordConnectionUsageMillis(millis);
    }
  }
}
