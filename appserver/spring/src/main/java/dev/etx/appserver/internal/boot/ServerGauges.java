package dev.etx.appserver.internal.boot;

import com.zaxxer.hikari.HikariPoolMXBean;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.model.InDoubtBranch;
import dev.etx.appserver.internal.server.EtxServer;
import dev.etx.appserver.internal.server.ServerStatus;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The present state of whichever incarnation is alive. A server that is not running reads as 0. */
final class ServerGauges implements MeterBinder {
  private final EtxServer server;

  ServerGauges(EtxServer server) {
    this.server = server;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    Stream.of(
            status("etx.ready", status -> status.ready() ? 1 : 0)
                .description("1 if this server can take requests"),
            status("etx.majority", status -> status.majority() ? 1 : 0)
                .description("1 if this server reaches a majority of the members, or etcd"),
            status("etx.registers.open", ServerStatus::openRegisters)
                .description("Registers that this server holds in memory"))
        .forEach(gauge -> gauge.register(registry));
    TimeGauge.builder(
            "etx.attempts.oldest.age",
            server,
            TimeUnit.MILLISECONDS,
            running -> running.status().map(ServerStatus::oldestAttemptMillis).orElse(0L))
        .description("How long this server's oldest attempt has been open")
        .register(registry);
    for (DatabaseSettings database : server.settings().databases()) {
      bindSweep(registry, database.name());
      bindPool(registry, database.name(), database.pool().getMaximumPoolSize());
    }
  }

  private void bindSweep(MeterRegistry registry, String database) {
    Stream.of(
            status("etx.database.up", s -> s.databases().getOrDefault(database, false) ? 1 : 0)
                .description("1 if the database answered this server's last sweep"),
            Gauge.builder(
                    "etx.in.doubt.branches", server, running -> ages(running, database).count())
                .description("Prepared branches of any owner, at the last sweep"))
        .forEach(gauge -> gauge.tag("database", database).register(registry));
    TimeGauge.builder(
            "etx.in.doubt.oldest.age",
            server,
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
                .description("Threads that have their slot and wait for a connection"),
            Gauge.builder("etx.pool.max.connections", server, running -> size)
                .description("The configured size of the pool"))
        .forEach(gauge -> gauge.tag("database", database).register(registry));
  }

  private static LongStream ages(EtxServer running, String database) {
    return running.status().stream()
        .flatMap(status -> status.inDoubt().stream())
        .filter(branch -> branch.database().equals(database))
        .mapToLong(InDoubtBranch::ageMillis);
  }

  private Gauge.Builder<EtxServer> status(String name, Function<ServerStatus, Integer> value) {
    return Gauge.builder(name, server, running -> running.status().map(value).orElse(0));
  }

  private Gauge.Builder<EtxServer> pool(
      String name, String database, Function<HikariPoolMXBean, Integer> value) {
    return Gauge.builder(
        name, server, running -> running.requestPool(database).map(value).orElse(0));
  }
}
