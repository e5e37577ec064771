package dev.etx.appserver.internal.boot;

import com.zaxxer.hikari.HikariDataSource;
import dev.etx.appserver.internal.spi.ConfigurationException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.AutowireCandidateQualifier;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.autoconfigure.condition.ConditionEvaluationReport;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.boot.ssl.DefaultSslBundleRegistry;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;

/**
 * Registers a data source, a template and a client for each database in etx.databases, qualified by
 * its name. The one in spring.datasource is Boot's to make, unless Boot will not.
 */
final class DatabaseBeans implements ImportBeanDefinitionRegistrar {
  /** Marks the definition of a data source that is made here. */
  static final String MADE_BY_ETX = DatabaseBeans.class.getName();

  private static final Pattern DATA_SOURCE = Pattern.compile("javax\\.sql\\.DataSource\\b");

  private final Environment environment;
  private final ConfigurableListableBeanFactory beans;

  record TemplateProperties(
      @DefaultValue("-1") int fetchSize,
      @DefaultValue("-1") int maxRows,
      @DurationUnit(ChronoUnit.SECONDS) @Nullable Duration queryTimeout) {}

  DatabaseBeans(Environment environment, BeanFactory beans) {
    this.environment = environment;
    this.beans = (ConfigurableListableBeanFactory) beans;
  }

  @Override
  public void registerBeanDefinitions(AnnotationMetadata source, BeanDefinitionRegistry registry) {
    registerDataSourceProperties(registry);
    if (ConditionEvaluationReport.get(beans)
        .getExclusions()
        .contains(EtxAutoConfiguration.class.getName())) {
      return;
    }
    EtxProperties etx = EtxProperties.of(environment);
    var application = new ApplicationBeans(beans);
    List<String> own = application.candidates(DataSource.class);
    List<String> names = DatabaseNames.configured(etx);
    if (names.isEmpty() && !needsDefault(application, own, etx)) {
      return;
    }
    names = names.isEmpty() ? List.of(DatabaseNames.DEFAULT) : names;
    String home = names.size() == 1 ? names.get(0) : etx.home();
    if (own.contains("dataSource")
        && !etx.independentBeans().contains("dataSource")
        && application.isMadeFrom("dataSource", DATA_SOURCE)
        && own.stream().noneMatch(application::isPrimary)) {
      // A wrapper by this name is meant to be used.
      beans.getBeanDefinition("dataSource").setPrimary(true);
    }
    boolean hasPrimary = own.stream().anyMatch(application::isPrimary);
    for (String name : names) {
      if (registry.isBeanNameInUse(name)) {
        throw nameClash(name);
      }
      var dataSource = new RootBeanDefinition(HikariDataSource.class, () -> dataSource(etx, name));
      dataSource.setPrimary(name.equals(home) && !hasPrimary);
      dataSource.setDestroyMethodName("close");
      dataSource.setAttribute(MADE_BY_ETX, true);
      registry.registerBeanDefinition(name, dataSource);
      registerClients(registry, name);
    }
    if (!registry.isBeanNameInUse("dataSource") && home != null && names.contains(home)) {
      registry.registerAlias(home, "dataSource");
    }
  }

  /** Under the name that Boot gives it, which does so only if it configures a data source. */
  private static void registerDataSourceProperties(BeanDefinitionRegistry registry) {
    Class<?> type = BootClasses.DATA_SOURCE_PROPERTIES;
    String name = DatabaseProperties.SPRING + "-" + type.getName();
    if (!registry.containsBeanDefinition(name)) {
      registry.registerBeanDefinition(name, new RootBeanDefinition(type));
    }
  }

  /** Boot backs off for any data source bean, even a replica or a wrapper around its own. */
  private boolean needsDefault(ApplicationBeans application, List<String> own, EtxProperties etx) {
    if (own.isEmpty()) {
      return environment.containsProperty("spring.datasource.hikari.jdbc-url")
          && !environment.containsProperty("spring.datasource.url");
    }
    return beans.getBeanNamesForType(DataSource.class, true, false).length == own.size()
        && own.stream()
            .allMatch(
                name ->
                    etx.independentBeans().contains(name)
                        || application.isMadeFrom(name, DATA_SOURCE));
  }

  /** Gives the data source of spring.datasource the names that one in etx.databases has. */
  void nameDefault(BeanDefinitionRegistry registry) {
    if (registry.containsBeanDefinition("dataSource")
        && !registry.isBeanNameInUse(DatabaseNames.DEFAULT)
        && EtxProperties.of(environment).databases().isEmpty()) {
      registry.registerAlias("dataSource", DatabaseNames.DEFAULT);
      registerClients(registry, DatabaseNames.DEFAULT);
    }
  }

  private void registerClients(BeanDefinitionRegistry registry, String name) {
    qualified(registry, name, JdbcTemplate.class, () -> template(name));
    qualified(registry, name, JdbcClient.class, () -> JdbcClient.create(template(name)));
  }

  static ConfigurationException nameClash(String name) {
    return new ConfigurationException(
        "The application has a bean called '%s', which is also the name of a database."
            .formatted(name),
        "Etx makes a DataSource bean for etx.databases.%s. Remove or rename the other bean."
            .formatted(name));
  }

  /** Never a default candidate, so Boot still makes its usual beans, for the home. */
  private static <T> void qualified(
      BeanDefinitionRegistry registry, String database, Class<T> type, Supplier<T> supplier) {
    String name = database + type.getSimpleName();
    if (!registry.isBeanNameInUse(name)) {
      var definition = new RootBeanDefinition(type, supplier);
      definition.setDefaultCandidate(false);
      definition.setDependsOn(database);
      definition.addQualifier(new AutowireCandidateQualifier(Qualifier.class, database));
      registry.registerBeanDefinition(name, definition);
    }
  }

  private HikariDataSource dataSource(EtxProperties etx, String name) {
    new ClusterProperties(etx, environment, DefaultSslBundleRegistry::new).checkLimits();
    return new DatabaseProperties(etx, environment).described(name, beans).plainPool();
  }

  private JdbcTemplate template(String name) {
    var wanted =
        Binder.get(environment).bindOrCreate("spring.jdbc.template", TemplateProperties.class);
    var template = new JdbcTemplate(beans.getBean(name, DataSource.class));
    template.setFetchSize(wanted.fetchSize());
    template.setMaxRows(wanted.maxRows());
    if (wanted.queryTimeout() != null) {
      template.setQueryTimeout((int) wanted.queryTimeout().toSeconds());
    }
    return template;
  }
}
