package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.server.EtxServer;
import dev.etx.appserver.internal.server.ServerStatus;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;

/** Up when this server can take requests. The details say what it is missing. */
final class EtxHealthIndicator implements HealthIndicator {
  private final EtxServer server;

  EtxHealthIndicator(EtxServer server) {
    this.server = server;
  }

  @Override
  public Health health() {
    ServerStatus status = server.status().orElse(null);
    if (status == null) {
      return Health.outOfService().build();
    }
    Map<String, String> databases = new LinkedHashMap<>();
    status
        .databases()
        .forEach((name, up) -> databases.put(name, up ? whileUp(name) : whyNot(name)));
    return (status.ready() ? Health.up() : Health.outOfService())
        .withDetail("member", server.settings().member())
        .withDetail("incarnation", status.incarnation().toString())
        .withDetail("majority", status.majority())
        .withDetail("peers", server.links())
        .withDetail("databases", databases)
        .build();
  }

  private String whileUp(String database) {
    int unreadable = server.unreadableBranches(database);
    return unreadable == 0 ? "up" : "up, with " + unreadable + " branches in a newer format";
  }

  private String whyNot(String database) {
    return server.setupFailure(database).map(e -> e.problem() + " " + e.fix()).orElse("down");
  }
}
