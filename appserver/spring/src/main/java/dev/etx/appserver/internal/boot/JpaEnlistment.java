package dev.etx.appserver.internal.boot;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.spi.ConfigurationException;
import dev.etx.appserver.internal.transaction.EnlistingDataSource;
import jakarta.persistence.spi.PersistenceUnitInfo;
import javax.sql.DataSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.persistenceunit.SmartPersistenceUnitInfo;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.jta.JtaTransactionManager;

/**
 * Switches the application's own entity manager factories to JTA. One left resource-local would
 * never hear of a commit, and would drop its changes without a word.
 */
final class JpaEnlistment implements BeanPostProcessor {
  private final ObjectProvider<JtaTransactionManager> manager;

  JpaEnlistment(ObjectProvider<JtaTransactionManager> manager) {
    this.manager = manager;
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (bean instanceof LocalContainerEntityManagerFactoryBean factory && isOnEtx(factory)) {
      factory.setJtaDataSource(requireNonNull(factory.getDataSource()));
      if (factory.getJpaVendorAdapter() instanceof HibernateJpaVendorAdapter hibernate) {
        hibernate.setJtaTransactionManager(manager.getObject());
      } else {
        throw new ConfigurationException(
            "The entity manager factory '%s' has no HibernateJpaVendorAdapter.".formatted(name),
            "Give it one, or build it with Boot's EntityManagerFactoryBuilder.");
      }
    }
    return bean;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (bean instanceof LocalContainerEntityManagerFactoryBean factory && isOnEtx(factory)) {
      PersistenceUnitInfo unit = factory.getPersistenceUnitInfo();
      if (unit instanceof SmartPersistenceUnitInfo smart && !smart.isConfiguredForJta()) {
        throw new ConfigurationException(
            "The entity manager factory '%s' is resource-local, so it cannot join Etx's transactions."
                .formatted(name),
            "Set transaction-type=\"JTA\" in its persistence.xml.");
      }
    }
    return bean;
  }

  private static boolean isOnEtx(LocalContainerEntityManagerFactoryBean factory) {
    DataSource source = factory.getDataSource();
    return source != null && EnlistingDataSource.isBehind(source);
  }
}
