package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.server.EtxServer;
import dev.etx.appserver.internal.server.ServerStatus;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.AvailabilityState;
import org.springframework.boot.availability.ReadinessState;
import org.springframework.boot.health.application.ReadinessStateHealthIndicator;

/** Boot's readiness, which also needs a majority and every database, or any if they are shards. */
final class EtxReadiness extends ReadinessStateHealthIndicator {
  private final EtxServer server;

  EtxReadiness(ApplicationAvailability availability, EtxServer server) {
    super(availability);
    this.server = server;
  }

  @Override
  protected AvailabilityState getState(ApplicationAvailability availability) {
    return server.status().map(ServerStatus::ready).orElse(false)
        ? availability.getReadinessState()
        : ReadinessState.REFUSING_TRAFFIC;
  }
}
