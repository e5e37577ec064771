package dev.etx.appserver.internal.boot;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.adoption.DataSourceAdopter;
import dev.etx.appserver.internal.spi.ConfigurationException;
import dev.etx.appserver.internal.transaction.jpa.EtxJtaPlatform;
import dev.etx.appserver.internal.transaction.jpa.JpaContexts;
import javax.sql.DataSource;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.orm.jpa.vendor.HibernateJpaVendorAdapter;
import org.springframework.transaction.jta.JtaTransactionManager;

/**
 * Makes entity manager factories and the transaction manager agree on JTA. A factory left
 * resource-local under Etx's manager would never hear of a commit, and would drop its changes.
 */
final class JpaEnlistment implements BeanPostProcessor {
  private final ConfigurableListableBeanFactory beans;

  JpaEnlistment(ConfigurableListableBeanFactory beans) {
    this.beans = beans;
  }

  @Override
  public Object postProcessBeforeInitialization(Object bean, String name) {
    if (!(bean instanceof LocalContainerEntityManagerFactoryBean factory) || !isOnEtx(factory)) {
      return bean;
    }
    boolean underJta = TransactionManagerChoice.isEtxs(beans);
    if (underJta) {
      factory.setJtaDataSource(requireNonNull(factory.getDataSource()));
    }
    if (factory.getJpaVendorAdapter() instanceof HibernateJpaVendorAdapter) {
      // Whether one of the application's own is for JTA shows only once it is built.
      if (underJta || !isBoots(name)) {
        EtxJtaPlatform.install(manager(), factory.getJpaPropertyMap());
      }
    } else if (underJta) {
      throw new ConfigurationException(
          "The entity manager factory '%s' has no HibernateJpaVendorAdapter.".formatted(name),
          "Give it one, or build it with Boot's EntityManagerFactoryBuilder.");
    }
    return bean;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (bean instanceof LocalContainerEntityManagerFactoryBean factory
        && isOnEtx(factory)
        && TransactionManagerChoice.isEtxs(beans)
        && !JpaContexts.isForJta(factory)) {
      throw new ConfigurationException(
          "The entity manager factory '%s' is resource-local, so it cannot join Etx's transactions."
              .formatted(name),
          "Set transaction-type=\"JTA\" in its persistence.xml.");
    }
    // Boot's manager cannot serve a unit that asks for JTA.
    boolean unfit =
        bean instanceof JpaTransactionManager jpa
            && isBoots(name)
            && JpaContexts.isForJta(jpa.getEntityManagerFactory());
    return unfit && beans.containsBean(TransactionManagerChoice.MANAGER) ? manager() : bean;
  }

  private JtaTransactionManager manager() {
    return beans.getBean(TransactionManagerChoice.MANAGER, JtaTransactionManager.class);
  }

  private boolean isBoots(String name) {
    return beans.containsBeanDefinition(name)
        && String.valueOf(beans.getBeanDefinition(name).getFactoryBeanName())
            .startsWith("org.springframework.boot.");
  }

  /** An application with managers of its own has settled the matter itself. */
  private boolean isOnEtx(LocalContainerEntityManagerFactoryBean factory) {
    DataSource source = factory.getDataSource();
    return source != null
        && beans.containsBean(TransactionManagerChoice.MANAGER)
        && !beans.getBean(DataSourceAdopter.class).poolsBehind(source).isEmpty();
  }
}
