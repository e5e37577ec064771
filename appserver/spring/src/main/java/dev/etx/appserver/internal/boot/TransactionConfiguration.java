package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.adoption.DataSourceAdopter;
import dev.etx.appserver.internal.adoption.TransactionManagerAdopter;
import dev.etx.appserver.internal.attempt.PlainTransaction;
import dev.etx.appserver.internal.server.EtxServer;
import dev.etx.appserver.internal.transaction.AttemptTransactions;
import dev.etx.appserver.internal.transaction.ConnectionRouter;
import dev.etx.appserver.internal.transaction.EtxTransactionManager;
import dev.etx.appserver.internal.transaction.PersistenceContexts;
import dev.etx.appserver.internal.transaction.SkippedEventWarning;
import dev.etx.appserver.internal.transaction.SynchronizationRegistry;
import dev.etx.appserver.internal.transaction.TestManagedTransaction;
import dev.etx.appserver.internal.transaction.ThreadTransactions;
import dev.etx.appserver.internal.transaction.TransactionTracker;
import dev.etx.appserver.internal.transaction.jpa.JpaContexts;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Fallback;
import org.springframework.context.support.AbstractApplicationContext;
import org.springframework.core.env.Environment;
import org.springframework.util.function.SingletonSupplier;

/** What joins the application's data sources and transaction managers to attempts. */
@Configuration(proxyBeanMethods = false)
class TransactionConfiguration {
  @Bean
  static DataSourceAdopter etxDataSourceAdopter(
      ConfigurableListableBeanFactory beans, Environment environment) {
    Supplier<AdoptedDatabases> databases = once(beans.getBeanProvider(AdoptedDatabases.class));
    return new DataSourceAdopter(
        beans,
        EtxProperties.of(environment).independentBeans(),
        once(beans.getBeanProvider(ConnectionRouter.class)),
        pool -> databases.get().databaseOf(pool));
  }

  @Bean
  static TransactionManagerAdopter etxTransactionManagerAdopter(
      ConfigurableListableBeanFactory beans, Environment environment) {
    return new TransactionManagerAdopter(
        EtxProperties.of(environment).independentBeans(),
        source -> beans.getBean(DataSourceAdopter.class).poolsBehind(source),
        once(beans.getBeanProvider(TransactionTracker.class)));
  }

  @Bean
  AdoptedDatabases etxAdoptedDatabases(
      EtxProperties etx,
      Environment environment,
      ConfigurableListableBeanFactory beans,
      DataSourceAdopter adopter) {
    return new AdoptedDatabases(etx, environment, beans, adopter);
  }

  /** With one database there is nothing to coordinate, and plain transactions never meet Etx. */
  @Bean
  ThreadTransactions etxThreadTransactions(
      ObjectProvider<AdoptedDatabases> adopted, ObjectProvider<EtxServer> running) {
    Supplier<AdoptedDatabases> databases = once(adopted);
    Supplier<EtxServer> server = once(running);
    return new ThreadTransactions(
        () ->
            databases.get().names().all().size() > 1
                ? PlainTransaction.begin(server.get())
                : Optional.empty());
  }

  @Bean
  @Fallback
  SynchronizationRegistry etxTransactionSynchronizationRegistry(ThreadTransactions threads) {
    return new SynchronizationRegistry(threads);
  }

  @Bean
  TransactionTracker etxTransactionTracker(
      ThreadTransactions threads, ObjectProvider<PersistenceContexts> contexts) {
    return new TransactionTracker(threads, orNone(contexts));
  }

  @Bean
  ConnectionRouter etxConnectionRouter(ThreadTransactions threads, TransactionTracker tracker) {
    return new ConnectionRouter(threads, tracker);
  }

  @Bean
  AttemptTransactions etxAttemptTransactions(
      EtxProperties etx,
      ThreadTransactions threads,
      ObjectProvider<PersistenceContexts> contexts,
      ObjectProvider<EtxTransactionManager> manager,
      DataSourceAdopter adopter) {
    return new AttemptTransactions(
        threads,
        orNone(contexts),
        etx.singleTransaction() ? manager.getObject() : null,
        adopter::followRouters);
  }

  @Bean
  SkippedEventWarning etxSkippedEventWarning(
      AttemptTransactions attempts, AbstractApplicationContext context) {
    return new SkippedEventWarning(attempts, context);
  }

  private static PersistenceContexts orNone(ObjectProvider<PersistenceContexts> contexts) {
    return contexts.getIfAvailable(() -> PersistenceContexts.NONE);
  }

  private static <T> Supplier<T> once(ObjectProvider<T> provider) {
    return SingletonSupplier.<T>of(provider::getObject)::obtain;
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(
      name = {"org.springframework.orm.jpa.JpaDialect", "jakarta.persistence.EntityManager"})
  static class WithJpa {
    @Bean
    static JpaEnlistment etxJpaEnlistment(ConfigurableListableBeanFactory beans) {
      return new JpaEnlistment(beans);
    }

    @Bean
    JpaContexts etxPersistenceContexts(ListableBeanFactory beans, DataSourceAdopter adopter) {
      return new JpaContexts(beans, source -> !adopter.poolsBehind(source).isEmpty());
    }
  }

  @Configuration(proxyBeanMethods = false)
  @ConditionalOnClass(name = "org.springframework.test.context.transaction.TestTransaction")
  static class WithSpringTest {
    @Bean
    TestManagedTransaction etxTestManagedTransaction(
        DataSourceAdopter adopter,
        ConnectionRouter router,
        ObjectProvider<PersistenceContexts> contexts) {
      return new TestManagedTransaction(adopter.pools(), router, orNone(contexts));
    }
  }
}
