package dev.etx.appserver.internal.boot;

import com.zaxxer.hikari.HikariPoolMXBean;
import dev.etx.appserver.internal.host.Host;
import dev.etx.appserver.internal.host.Status;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.model.InDoubt;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The present state of whichever incarnation is alive. A host that is not running reads as 0. */
final class HostGauges implements MeterBinder {
  private final Host host;

  HostGauges(Host host) {
    this.host = host;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    Stream.of(
            status("etx.ready", status -> status.ready() ? 1 : 0)
                .description("1 if this server can take requests"),
            status("etx.majority", status -> status.majority() ? 1 : 0)
                .description("1 if this server reaches a majority of the members, or etcd"),
            status("etx.registers.open", Status::openRegisters)
                .description("Registers that this server holds in memory"))
        .forEach(gauge -> gauge.register(registry));
    TimeGauge.builder(
            "etx.attempts.oldest.age",
            host,
            TimeUnit.MILLISECONDS,
            running -> running.status().map(Status::oldestAttemptMillis).orElse(0L))
        .description("How long this server's oldest attempt has been open")
        .register(registry);
    for (DatabaseSettings database : host.settings().databases()) {
      bindSweep(registry, database.name());
      bindPool(registry, database.name(), database.pool().getMaximumPoolSize());
    }
  }

  private void bindSweep(MeterRegistry registry, String database) {
    Stream.of(
            status("etx.database.up", s -> s.databases().getOrDefault(database, false) ? 1 : 0)
                .description("1 if the database answered this server's last sweep"),
            Gauge.builder("etx.in.doubt.branches", host, running -> ages(running, database).count())
                .description("Prepared branches of any owner, at the last sweep"))
        .forEach(gauge -> gauge.tag("database", database).register(registry));
    TimeGauge.builder(
            "etx.in.doubt.oldest.age",
            host,
            TimeUnit.MILLISECONDS,
            running -> ages(running, database).max().orElse(0))
        .description("How long this server has seen the oldest prepared branch")
        .tag("database", database)
        .register(registry);
  }

  private void bindPool(MeterRegistry registry, String database, int size) {
    String connections = "Connections in the pool that attempts use";
    Stream.of(
            pool("etx.pool.connections", database, HikariPoolMXBean::getActiveConnections)
                .tag("state", "active")
                .description(connections),
            pool("etx.pool.connections", database, HikariPoolMXBean::getIdleConnections)
                .tag("state", "idle")
                .description(connections),
            pool("etx.pool.pending.threads", database, p -> p.getThreadsAwaitingConnection())
                .description("Threads that have their turn and wait for a connection"),
            Gauge.builder("etx.pool.max.connections", host, running -> size)
                .description("The configured size of the pool"))
        .forEach(gauge -> gauge.tag("database", database).register(registry));
  }

  private static LongStream ages(Host running, String database) {
    return running.status().stream()
        .flatMap(status -> status.inDoubt().stream())
        .filter(branch -> branch.database().equals(database))
        .mapToLong(InDoubt::ageMillis);
  }

  private Gauge.Builder<Host> status(String name, Function<Status, Integer> value) {
    return Gauge.builder(name, host, running -> running.status().map(value).orElse(0));
  }

  private Gauge.Builder<Host> pool(
      String name, String database, Function<HikariPoolMXBean, Integer> value) {
    return Gauge.builder(name, host, running -> running.requestPool(database).map(value).orElse(0));
  }
}
