package dev.etx.appserver.internal.boot;

import com.zaxxer.hikari.HikariPoolMXBean;
import dev.etx.appserver.internal.host.Host;
import dev.etx.appserver.internal.host.Status;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.function.Function;
import java.util.stream.Stream;

/** The present state of whichever incarnation is alive. */
final class HostGauges implements MeterBinder {
  private final Host host;

  HostGauges(Host host) {
    this.host = host;
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    status("etx.ready", status -> status.ready() ? 1 : 0).register(registry);
    status("etx.majority", status -> status.majority() ? 1 : 0).register(registry);
    status("etx.registers.open", Status::openRegisters).register(registry);
    for (String database : host.settings().layout().databases()) {
      Stream.of(
              status("etx.database.up", s -> s.databases().getOrDefault(database, false) ? 1 : 0),
              pool("etx.pool.active", database, HikariPoolMXBean::getActiveConnections),
              pool("etx.pool.idle", database, HikariPoolMXBean::getIdleConnections),
              pool("etx.pool.pending", database, HikariPoolMXBean::getThreadsAwaitingConnection))
          .forEach(gauge -> gauge.tag("database", database).register(registry));
    }
  }

  private Gauge.Builder<Host> status(String name, Function<Status, Integer> value) {
    return Gauge.builder(name, host, running -> running.status().map(value).orElse(0));
  }

  private Gauge.Builder<Host> pool(
      String name, String database, Function<HikariPoolMXBean, Integer> value) {
    return Gauge.builder(name, host, running -> running.requestPool(database).map(value).orElse(0));
  }
}
