package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.server.EtxServer;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.availability.AvailabilityState;
import org.springframework.boot.health.application.ReadinessStateHealthIndicator;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.Health;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** {@link ServerHealth} in the types of Boot 4's Actuator. */
@Configuration(proxyBeanMethods = false)
@ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
class Boot4Health {
  @Bean
  @ConditionalOnEnabledHealthIndicator("etx")
  @ConditionalOnMissingBean(name = "etxHealthIndicator")
  HealthIndicator etxHealthIndicator(EtxServer server) {
    return () -> {
      ServerHealth health = ServerHealth.of(server);
      return (health.up() ? Health.up() : Health.outOfService())
          .withDetails(health.details())
          .build();
    };
  }

  /** Takes the place of Boot's own, which the readiness probe has with no setting. */
  @Bean
  @ConditionalOnMissingBean(name = "readinessStateHealthIndicator")
  ReadinessStateHealthIndicator readinessStateHealthIndicator(
      ApplicationAvailability availability, EtxServer server) {
    return new ReadinessStateHealthIndicator(availability) {
      @Override
      protected AvailabilityState getState(ApplicationAvailability current) {
        return ServerHealth.readiness(server, current);
      }
    };
  }
}
