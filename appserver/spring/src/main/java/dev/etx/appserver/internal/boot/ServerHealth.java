package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.server.EtxServer;
import dev.etx.appserver.internal.server.ServerStatus;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.ReadinessState;

/** Up when this server can take requests. The details say what it is missing. */
record ServerHealth(boolean up, Map<String, Object> details) {
  static ServerHealth of(EtxServer server) {
    ServerStatus status = server.status().orElse(null);
    if (status == null) {
      return new ServerHealth(false, Map.of());
    }
    Map<String, String> databases = new LinkedHashMap<>();
    status
        .databases()
        .forEach(
            (name, up) -> databases.put(name, up ? whileUp(server, name) : whyNot(server, name)));
    Map<String, Object> details = new LinkedHashMap<>();
    details.put("member", server.settings().member());
    details.put("incarnation", status.incarnation().toString());
    details.put("majority", status.majority());
    details.put("peers", server.links());
    details.put("databases", databases);
    return new ServerHealth(status.ready(), details);
  }

  /**
   * Boot's readiness, which also needs a majority and every database, or any if they are shards.
   */
  static ReadinessState readiness(EtxServer server, ApplicationAvailability availability) {
    return server.status().map(ServerStatus::ready).orElse(false)
        ? availability.getReadinessState()
        : ReadinessState.REFUSING_TRAFFIC;
  }

  private static String whileUp(EtxServer server, String database) {
    int unreadable = server.unreadableBranches(database);
    return unreadable == 0 ? "up" : "up, with " + unreadable + " branches in a newer format";
  }

  private static String whyNot(EtxServer server, String database) {
    return server.setupFailure(database).map(e -> e.problem() + " " + e.fix()).orElse("down");
  }
}
