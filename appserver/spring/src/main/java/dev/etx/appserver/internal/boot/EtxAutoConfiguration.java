package dev.etx.appserver.internal.boot;

import dev.etx.ETransactions;
import dev.etx.HomeResolver;
import dev.etx.appserver.internal.attempt.PlainTransaction;
import dev.etx.appserver.internal.gateway.AdmittingGateway;
import dev.etx.appserver.internal.jdbc.KnownDatabases;
import dev.etx.appserver.internal.pool.ThreadKind;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.server.EtxServer;
import dev.etx.appserver.internal.server.ServerSettings;
import dev.etx.appserver.internal.spi.RegisterBackend;
import dev.etx.appserver.internal.spi.RegisterMode;
import dev.etx.appserver.internal.spi.ServerDescription;
import dev.etx.appserver.internal.spi.ServerPlugin;
import dev.etx.appserver.internal.transaction.EtxTransactionManager;
import dev.etx.appserver.internal.transaction.JpaContexts;
import dev.etx.appserver.internal.transaction.JsonTransactions;
import dev.etx.appserver.internal.transaction.PersistenceContexts;
import dev.etx.appserver.internal.transaction.ThreadTransactions;
import dev.etx.consensus.internal.backend.ConsensusBackend;
import io.micrometer.observation.ObservationRegistry;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.availability.ApplicationAvailability;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.health.application.ReadinessStateHealthIndicator;
import org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator;
import org.springframework.boot.health.contributor.HealthIndicator;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceProperties;
import org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails;
import org.springframework.boot.ssl.DefaultSslBundleRegistry;
import org.springframework.boot.ssl.SslBundles;
import org.springframework.boot.thread.Threading;
import org.springframework.boot.transaction.autoconfigure.TransactionManagerCustomizers;
import org.springframework.boot.transaction.jta.autoconfigure.JtaAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.core.env.Environment;
import org.springframework.transaction.jta.JtaTransactionManager;
import org.springframework.util.function.SingletonSupplier;
import tools.jackson.databind.json.JsonMapper;

/** Etx's server, its gateway, and the application's data sources and transaction manager. */
@AutoConfiguration(
    before = {DataSourceAutoConfiguration.class, JtaAutoConfiguration.class},
    beforeName = {
      "org.springframework.boot.jdbc.autoconfigure.XADataSourceAutoConfiguration",
      "org.springframework.boot.hibernate.autoconfigure.HibernateJpaAutoConfiguration",
      "org.springframework.boot.health.autoconfigure.application"
          + ".AvailabilityHealthContributorAutoConfiguration",
      "org.springframework.boot.health.autoconfigure.actuate.endpoint"
          + ".AvailabilityProbesAutoConfiguration"
    })
@EnableConfigurationProperties({EtxProperties.class, DataSourceProperties.class})
@Import(DatabaseBeans.class)
public class EtxAutoConfiguration {

  @Bean
  static ForeignBeanCheck etxEscapeCheck(Environment environment) {
    return new ForeignBeanCheck(environment);
  }

  @Bean
  ServerSettings etxHostSettings(
      EtxProperties etx,
      DataSourceProperties spring,
      Environment environment,
      ObjectProvider<JdbcConnectionDetails> details,
      ObjectProvider<SslBundles> bundles,
      ListableBeanFactory beans) {
    // Only looked for, not made: it may need a DataSource, which needs these settings.
    String[] resolvers =
        BeanFactoryUtils.beanNamesForTypeIncludingAncestors(beans, HomeResolver.class, true, false);
    var databases = new DatabaseProperties(etx, environment);
    return new ClusterProperties(
            etx, environment, () -> bundles.getIfAvailable(DefaultSslBundleRegistry::new))
        .settings(() -> databases.settings(spring, details.getIfUnique()), resolvers.length > 0);
  }

  @Bean
  ServerDescription etxServerDescription(ServerSettings settings) {
    return settings.describe();
  }

  @Bean
  EventLog etxEventLog() {
    return new EventLog();
  }

  @Bean
  KnownDatabases etxKnownDatabases() {
    return new KnownDatabases();
  }

  @Bean
  EtxServer etxHost(
      ServerSettings settings,
      KnownDatabases known,
      ObjectProvider<RegisterBackend> etcd,
      Environment environment,
      List<ProtocolObserver> observers,
      List<RegisterObserver> registerObservers,
      List<ServerPlugin> plugins) {
    OptionalModules.check(settings, environment);
    return new EtxServer(
        settings,
        known,
        settings.mode() == RegisterMode.ETCD
            ? OptionalModules.requireEtcd(etcd.getIfAvailable())
            : new ConsensusBackend(settings.member(), settings.peers(), settings.timing()),
        Threading.VIRTUAL.isActive(environment) ? ThreadKind.VIRTUAL : ThreadKind.PLATFORM,
        CompositeObserver.all(ProtocolObserver.class, observers),
        CompositeObserver.all(RegisterObserver.class, registerObservers),
        plugins);
  }

  @Bean
  ServerLifecycle etxLifecycle(EtxServer server) {
    return new ServerLifecycle(server);
  }

  @Bean
  ThreadTransactions etxThreadTransactions(
      ServerSettings settings, ObjectProvider<EtxServer> server) {
    // With one database there is nothing to coordinate, and plain transactions never meet Etx.
    Supplier<EtxServer> lazyServer = SingletonSupplier.of(server::getObject)::obtain;
    return new ThreadTransactions(
        settings.databases().size() > 1
            ? () -> PlainTransaction.begin(lazyServer.get())
            : Optional::empty);
  }

  @Bean(ForeignBeanCheck.MANAGER)
  @Primary
  EtxTransactionManager etxTransactionManager(
      ThreadTransactions transactions,
      ObjectProvider<PersistenceContexts> contexts,
      ObjectProvider<TransactionManagerCustomizers> customizers) {
    var manager =
        new EtxTransactionManager(
            transactions, contexts.getIfAvailable(() -> PersistenceContexts.NONE));
    customizers.ifAvailable(all -> all.customize(manager));
    return manager;
  }

  @Bean
  AdmittingGateway etxGateway(
      EtxServer server,
      EtxTransactionManager manager,
      ObjectProvider<ObservationRegistry> observations,
      ObjectProvider<HomeResolver> resolver) {
    return new AdmittingGateway(
        server,
        manager,
        observations.getIfUnique(() -> ObservationRegistry.NOOP),
        resolver.getIfAvailable());
  }

  @Bean
  @ConditionalOnMissingBean
  ETransactions eTransactions(AdmittingGateway gateway, ObjectProvider<JsonMapper> json) {
    return new JsonTransactions(gateway, json.getIfUnique(JsonMapper::shared));
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(
      name = {"org.springframework.orm.jpa.JpaDialect", "jakarta.persistence.EntityManager"})
  static class WithJpa {
    @Bean
    static JpaEnlistment etxJpaEnlistment(ObjectProvider<JtaTransactionManager> manager) {
      return new JpaEnlistment(manager);
    }

    @Bean
    JpaContexts etxPersistenceContexts(ListableBeanFactory beans) {
      return new JpaContexts(beans);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
  static class WithHealth {
    @Bean
    @ConditionalOnEnabledHealthIndicator("etx")
    @ConditionalOnMissingBean(name = "etxHealthIndicator")
    HealthIndicator etxHealthIndicator(EtxServer server) {
      return new EtxHealthIndicator(server);
    }

    /** Takes the place of Boot's own, which the readiness probe has with no setting. */
    @Bean
    @ConditionalOnMissingBean(name = "readinessStateHealthIndicator")
    ReadinessStateHealthIndicator readinessStateHealthIndicator(
        ApplicationAvailability availability, EtxServer server) {
      return new EtxReadiness(availability, server);
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "io.micrometer.core.instrument.MeterRegistry")
  static class WithMetrics {
    @Bean
    EventCounters etxEventCounters(ServerSettings settings) {
      return new EventCounters(settings);
    }

    @Bean
    ServerGauges etxHostGauges(EtxServer server) {
      return new ServerGauges(server);
    }

    @Bean
    RequestTimers etxRequestTimers() {
      return new RequestTimers();
    }
  }
}
