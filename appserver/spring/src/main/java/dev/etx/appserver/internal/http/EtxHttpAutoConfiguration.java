package dev.etx.appserver.internal.http;

import dev.etx.appserver.internal.gateway.RequestGateway;
import dev.etx.appserver.internal.http.caller.CallerSecurity;
import dev.etx.appserver.internal.http.caller.ContainerCallerSecurity;
import dev.etx.appserver.internal.http.caller.SpringCallerSecurity;
import dev.etx.appserver.internal.http.request.BodyReader;
import dev.etx.appserver.internal.http.request.LazyMultipartResolver;
import jakarta.servlet.MultipartConfigElement;
import java.util.List;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnWebApplication;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.security.access.hierarchicalroles.NullRoleHierarchy;
import org.springframework.security.access.hierarchicalroles.RoleHierarchy;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.core.context.SecurityContextHolderStrategy;
import org.springframework.web.multipart.MultipartResolver;
import org.springframework.web.multipart.support.StandardServletMultipartResolver;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.ViewResolver;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;

/** Gives {@code @ExactlyOnce} its meaning in a Spring MVC application. */
@AutoConfiguration(
    afterName = "dev.etx.appserver.internal.boot.EtxAutoConfiguration",
    beforeName = {
      "org.springframework.boot.autoconfigure.web.servlet.MultipartAutoConfiguration",
      "org.springframework.boot.servlet.autoconfigure.MultipartAutoConfiguration"
    })
@ConditionalOnWebApplication(type = ConditionalOnWebApplication.Type.SERVLET)
@ConditionalOnClass(DispatcherServlet.class)
@ConditionalOnBean(RequestGateway.class)
@EnableConfigurationProperties(HttpProperties.class)
public class EtxHttpAutoConfiguration {
  private static final String MULTIPART = "spring.servlet.multipart.";

  @Bean
  static HandlerCheck etxHandlerCheck(ListableBeanFactory beans) {
    return new HandlerCheck(beans);
  }

  @Bean
  @ConditionalOnMissingBean
  CallerSecurity etxContainerGuard() {
    return new ContainerCallerSecurity();
  }

  @Bean
  ExactlyOnceAdapter etxHandlerAdapter(
      RequestGateway gateway,
      CallerSecurity guard,
      HttpProperties properties,
      @Qualifier("requestMappingHandlerAdapter") RequestMappingHandlerAdapter adapter,
      @Qualifier("requestMappingHandlerMapping") HandlerMapping mapping,
      List<HandlerExceptionResolver> exceptionResolvers,
      List<ViewResolver> viewResolvers,
      ObjectProvider<MultipartConfigElement> uploads,
      Environment environment) {
    var mvc = new DispatcherSteps(adapter, exceptionResolvers, viewResolvers);
    boolean boot3 = String.valueOf(SpringBootVersion.getVersion()).startsWith("3.");
    String errorPath =
        environment.resolvePlaceholders(
            "${" + (boot3 ? "server" : "spring.web") + ".error.path:${error.path:/error}}");
    var bodies = new BodyReader((int) properties.maxBodySize().toBytes(), uploads.getIfUnique());
    return new ExactlyOnceAdapter(
        gateway, guard, bodies, mvc, new ErrorPage(mvc, mapping, errorPath), properties);
  }

  @Bean
  KeyController etxKeyController(
      RequestGateway gateway, CallerSecurity guard, HttpProperties properties) {
    return new KeyController(gateway, guard, new ResultTranslator(guard, properties.retryAfter()));
  }

  @Bean(DispatcherServlet.MULTIPART_RESOLVER_BEAN_NAME)
  @ConditionalOnMissingBean(MultipartResolver.class)
  @ConditionalOnBooleanProperty(name = MULTIPART + "enabled", matchIfMissing = true)
  StandardServletMultipartResolver multipartResolver(Environment environment) {
    var resolver = new LazyMultipartResolver();
    resolver.setResolveLazily(
        environment.getProperty(MULTIPART + "resolve-lazily", Boolean.class, false));
    resolver.setStrictServletCompliance(
        environment.getProperty(MULTIPART + "strict-servlet-compliance", Boolean.class, false));
    return resolver;
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springdoc.core.customizers.GlobalOperationCustomizer")
  static class WithSpringdoc {
    @Bean
    ExactlyOnceApiDocs etxApiDocs() {
      return new ExactlyOnceApiDocs();
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.security.web.SecurityFilterChain")
  static class WithSpringSecurity {
    @Bean
    CallerSecurity etxSpringSecurityGuard(
        ObjectProvider<SecurityContextHolderStrategy> strategies,
        ObjectProvider<RoleHierarchy> roles) {
      SecurityContextHolderStrategy own = strategies.getIfUnique();
      return new SpringCallerSecurity(
          own == null ? SecurityContextHolder::getContextHolderStrategy : () -> own,
          roles.getIfUnique(NullRoleHierarchy::new));
    }
  }
}
