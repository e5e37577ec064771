package dev.etx.appserver.internal.admin;

import dev.etx.appserver.internal.spi.ServerDescription;
import dev.etx.appserver.internal.trace.TracePlugin;
import java.nio.file.Path;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.core.annotation.Order;
import org.springframework.util.StringUtils;

/** Plugs the tracer and the cluster view into the server, with or without a web server. */
@AutoConfiguration(afterName = "dev.etx.appserver.internal.boot.EtxAutoConfiguration")
@ConditionalOnBean(ServerDescription.class)
@EnableConfigurationProperties(AdminProperties.class)
public class EtxWatchAutoConfiguration {
  @Bean
  @Order(1)
  TracePlugin etxTracePlugin(AdminProperties properties) {
    String folder = properties.traceDir();
    return new TracePlugin(StringUtils.hasText(folder) ? Path.of(folder) : null);
  }

  @Bean
  @Order(2)
  LiveClusterView etxClusterView(ServerDescription server, AdminProperties properties) {
    return new LiveClusterView(server, StringUtils.hasText(properties.adminToken()));
  }
}
