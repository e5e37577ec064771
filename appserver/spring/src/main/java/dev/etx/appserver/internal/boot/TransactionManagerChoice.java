package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.spi.ConfigurationException;
import dev.etx.appserver.internal.transaction.EtxTransactionManager;
import dev.etx.appserver.internal.transaction.PersistenceContexts;
import dev.etx.appserver.internal.transaction.ThreadTransactions;
import dev.etx.appserver.internal.transaction.TransactionTracker;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.util.ClassUtils;

/**
 * Registers Etx's JTA manager. It is the application's manager only where Boot's would not do, and
 * otherwise stays out of sight of injection, so that Boot makes the usual one.
 */
final class TransactionManagerChoice implements ImportBeanDefinitionRegistrar {
  static final String MANAGER = "etxTransactionManager";

  private static final Pattern JTA =
      Pattern.compile(
          "\\bJtaTransactionManager\\b|jakarta\\.transaction\\.(UserTransaction|TransactionManager|TransactionSynchronizationRegistry)\\b");

  private final Environment environment;
  private final ConfigurableListableBeanFactory beans;

  TransactionManagerChoice(Environment environment, BeanFactory beans) {
    this.environment = environment;
    this.beans = (ConfigurableListableBeanFactory) beans;
  }

  /** Whether Etx's manager is the one that {@code @Transactional} uses. */
  static boolean isEtxs(ConfigurableListableBeanFactory beans) {
    return new ApplicationBeans(beans).isPrimary(MANAGER);
  }

  @Override
  public void registerBeanDefinitions(AnnotationMetadata source, BeanDefinitionRegistry registry) {
    new DatabaseBeans(environment, beans).nameDefault(registry);
    EtxProperties etx = EtxProperties.of(environment);
    var application = new ApplicationBeans(beans);
    List<String> own = application.candidates(PlatformTransactionManager.class);
    Optional<String> adopted =
        own.stream().filter(name -> !etx.independentBeans().contains(name)).findFirst();
    if (adopted.isPresent()) {
      if (etx.singleTransaction()) {
        throw new ConfigurationException(
            "etx.single-transaction needs Etx's transaction manager, and the application has its own, '%s'."
                .formatted(adopted.get()),
            "Remove the bean or the property.");
      }
      return;
    }
    boolean chosen =
        etx.singleTransaction()
            || etx.databases().size() > 1
            // Boot backs off for any other manager, such as its own for Kafka.
            || !own.isEmpty()
            || etx.independentBeans().stream().anyMatch(name -> name.endsWith("TransactionManager"))
            || persistenceUnits() > 1
            || application.injectAny(JTA);
    var manager = new RootBeanDefinition(EtxTransactionManager.class, this::manager);
    manager.setPrimary(chosen);
    manager.setDefaultCandidate(chosen);
    registry.registerBeanDefinition(MANAGER, manager);
    if (chosen && !registry.isBeanNameInUse("transactionManager")) {
      registry.registerAlias(MANAGER, "transactionManager");
    }
  }

  /** Boot adds one unless the application has one that is a default candidate. */
  private int persistenceUnits() {
    String name = "jakarta.persistence.EntityManagerFactory";
    if (!ClassUtils.isPresent(name, beans.getBeanClassLoader())) {
      return 0;
    }
    Class<?> type = ClassUtils.resolveClassName(name, beans.getBeanClassLoader());
    int all = beans.getBeanNamesForType(type, true, false).length;
    return new ApplicationBeans(beans).candidates(type).isEmpty() ? all + 1 : all;
  }

  private EtxTransactionManager manager() {
    var manager =
        new EtxTransactionManager(
            beans.getBean(ThreadTransactions.class),
            beans.getBean(TransactionTracker.class),
            beans
                .getBeanProvider(PersistenceContexts.class)
                .getIfAvailable(() -> PersistenceContexts.NONE));
    beans
        .getBeanProvider(BootClasses.MANAGER_CUSTOMIZERS)
        .ifAvailable(all -> BootClasses.managerCustomizers(all).customize(manager));
    return manager;
  }
}
