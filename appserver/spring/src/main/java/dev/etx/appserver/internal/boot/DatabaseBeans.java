package dev.etx.appserver.internal.boot;

import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.HikariPoolMXBean;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.jdbc.KnownDatabases;
import dev.etx.appserver.internal.server.ServerSettings;
import dev.etx.appserver.internal.spi.ConfigurationException;
import dev.etx.appserver.internal.transaction.EnlistingDataSource;
import dev.etx.appserver.internal.transaction.ThreadTransactions;
import java.util.Optional;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.support.AutowireCandidateQualifier;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.jdbc.autoconfigure.JdbcProperties;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Registers a data source, a template and a client for each database, qualified by its name. */
final class DatabaseBeans implements ImportBeanDefinitionRegistrar {
  private final Environment environment;
  private final BeanFactory beans;

  DatabaseBeans(Environment environment, BeanFactory beans) {
    this.environment = environment;
    this.beans = beans;
  }

  @Override
  public void registerBeanDefinitions(AnnotationMetadata source, BeanDefinitionRegistry registry) {
    DatabaseNames names =
        DatabaseNames.of(Binder.get(environment).bindOrCreate("etx", EtxProperties.class));
    for (String name : names.all()) {
      if (registry.isBeanNameInUse(name)) {
        throw nameClash(name);
      }
      var dataSource = new RootBeanDefinition(EnlistingDataSource.class, () -> dataSource(name));
      dataSource.setPrimary(name.equals(names.home()));
      dataSource.setDestroyMethodName("close");
      registry.registerBeanDefinition(name, dataSource);
      qualified(registry, name, JdbcTemplate.class, () -> template(name));
      qualified(registry, name, JdbcClient.class, () -> JdbcClient.create(template(name)));
    }
    if (!registry.isBeanNameInUse("dataSource")) {
      registry.registerAlias(names.home(), "dataSource");
    }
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

  private EnlistingDataSource dataSource(String name) {
    DatabaseSettings settings =
        beans.getBean(ServerSettings.class).databases().stream()
            .filter(database -> database.name().equals(name))
            .findFirst()
            .orElseThrow();
    HikariDataSource pool = settings.plainPool();
    // Its sessions would go on reading from a former primary.
    beans
        .getBean(KnownDatabases.class)
        .onFailover(
            name,
            () ->
                Optional.ofNullable(pool.getHikariPoolMXBean())
                    .ifPresent(HikariPoolMXBean::softEvictConnections));
    return new EnlistingDataSource(name, pool, beans.getBean(ThreadTransactions.class));
  }

  private JdbcTemplate template(String name) {
    JdbcProperties.Template wanted =
        Binder.get(environment).bindOrCreate("spring.jdbc", JdbcProperties.class).getTemplate();
    var template = new JdbcTemplate(beans.getBean(name, DataSource.class));
    template.setFetchSize(wanted.getFetchSize());
    template.setMaxRows(wanted.getMaxRows());
    if (wanted.getQueryTimeout() != null) {
      template.setQueryTimeout((int) wanted.getQueryTimeout().toSeconds());
    }
    return template;
  }
}
