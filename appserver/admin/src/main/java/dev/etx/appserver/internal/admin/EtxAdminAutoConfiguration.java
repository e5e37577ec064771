package dev.etx.appserver.internal.admin;

import dev.etx.appserver.internal.spi.ServerDescription;
import dev.etx.appserver.internal.watch.ClusterView;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.Filter;
import java.util.Objects;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.web.servlet.FilterRegistrationBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.core.Ordered;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/**
 * Serves the dashboard and the admin routes if {@code etx.admin-token} is set. It adds no {@code
 * SecurityFilterChain}, since any such bean switches off Boot's default protection.
 */
@AutoConfiguration(after = EtxWatchAutoConfiguration.class)
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnBean(ClusterView.class)
@Conditional(EtxAdminAutoConfiguration.TokenIsSet.class)
public class EtxAdminAutoConfiguration {
  private static final int SPRING_SECURITY_ORDER = -100;
  private static final int MAX_CALLS = 8;

  @Bean
  FilterRegistrationBean<Filter> etxAdminFilter(
      AdminProperties properties,
      ClusterView view,
      ServerDescription server,
      Environment environment) {
    int threads = environment.getProperty("server.tomcat.threads.max", Integer.class, 200);
    int maxCalls = Math.max(1, Math.min(MAX_CALLS, threads / 4));
    var routes = new AdminRoutes(() -> view, server, maxCalls);
    var filter =
        new FilterRegistrationBean<Filter>(
            new AdminFilter(
                new AdminToken(Objects.requireNonNullElse(properties.adminToken(), "")), routes));

    // The same place as /etx/outcome. A container runs no filter for a path that has no servlet.
    String servlet = environment.getProperty("spring.mvc.servlet.path", "").replaceAll("/+$", "");
    filter.addUrlPatterns(
        servlet + AdminFilter.DASHBOARD,
        servlet + AdminFilter.DASHBOARD + "/*",
        servlet + AdminFilter.ADMIN + "/*");
    filter.setDispatcherTypes(DispatcherType.REQUEST);
    int security =
        environment.getProperty(
            "spring.security.filter.order", Integer.class, SPRING_SECURITY_ORDER);
    filter.setOrder(Math.max(Ordered.HIGHEST_PRECEDENCE + 1, security) - 1);
    return filter;
  }

  /** Unlike Boot's own condition it takes "false" for a token, which is then refused as weak. */
  static final class TokenIsSet implements Condition {
    @Override
    public boolean matches(ConditionContext context, AnnotatedTypeMetadata metadata) {
      return context.getEnvironment().containsProperty("etx.admin-token");
    }
  }
}
