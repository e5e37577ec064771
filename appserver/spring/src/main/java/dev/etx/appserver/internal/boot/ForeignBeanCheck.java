package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.spi.ConfigurationException;
import dev.etx.appserver.internal.transaction.EnlistingDataSource;
import java.util.Set;
import javax.sql.DataSource;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;
import org.springframework.transaction.PlatformTransactionManager;

/**
 * Stops the start-up if the application has a data source or a transaction manager through which
 * work would escape the guarantee without anyone having said so.
 */
final class ForeignBeanCheck implements BeanFactoryPostProcessor, BeanPostProcessor {
  static final String MANAGER = "etxTransactionManager";

  private final Set<String> independent;

  ForeignBeanCheck(Environment environment) {
    independent =
        Binder.get(environment).bindOrCreate("etx", EtxProperties.class).independentBeans();
  }

  @Override
  public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
    for (String name : beans.getBeanNamesForType(PlatformTransactionManager.class, true, false)) {
      if (!name.equals(MANAGER) && !independent.contains(name)) {
        throw new ConfigurationException(
            "The transaction manager bean '%s' would commit work outside Etx's transactions."
                .formatted(name),
            "Remove it: Etx provides the transaction manager. If it serves something other than"
                + " Etx's databases, add its name to etx.independent-beans.");
      }
    }
    if (!beans.containsLocalBean("transactionManager")) {
      beans.registerAlias(MANAGER, "transactionManager");
    }
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (bean instanceof DataSource source
        && !independent.contains(name)
        && !EnlistingDataSource.isBehind(source)) {
      throw new ConfigurationException(
          "The DataSource bean '%s' is not one of Etx's, so its work would not be exactly-once."
              .formatted(name),
          "Remove the bean and describe the database in spring.datasource or etx.databases. If it"
              + " is meant to stay outside, as a read replica is, add its name to"
              + " etx.independent-beans.");
    }
    return bean;
  }
}
