package dev.etx.appserver.internal.adoption;

import com.zaxxer.hikari.HikariDataSource;
import dev.etx.appserver.internal.spi.ConfigurationException;
import dev.etx.appserver.internal.transaction.ConnectionRouter;
import java.sql.SQLException;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.springframework.aop.framework.Advised;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.type.MethodMetadata;
import org.springframework.jdbc.datasource.AbstractDriverBasedDataSource;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;

/**
 * Adopts the pools in and behind the application's data source beans. It comes before any other
 * post-processor wraps them, so that every wrapper stays in the path of an attempt's statements.
 */
public final class DataSourceAdopter implements BeanPostProcessor, PriorityOrdered {
  private static final int MAX_DEPTH = 16;
  private static final String BOOTS_CONFIGURATION =
      "org\\.springframework\\.boot\\.(jdbc\\.autoconfigure|autoconfigure\\.jdbc)\\.DataSourceConfiguration.*";
  private static final Set<String> DRIVERS_OWN =
      Set.of(
          "com.mysql.cj.jdbc.MysqlDataSource",
          "org.apache.derby.jdbc.EmbeddedDataSource",
          "org.h2.jdbcx.JdbcDataSource",
          "org.hsqldb.jdbc.JDBCDataSource",
          "org.mariadb.jdbc.MariaDbDataSource",
          "org.postgresql.ds.PGSimpleDataSource");
  private static final Set<String> FOR_MIGRATIONS =
      Set.of("FlywayDataSource", "LiquibaseDataSource");

  private final ConfigurableListableBeanFactory beans;
  private final Set<String> independent;
  private final Supplier<ConnectionRouter> router;
  private final AdoptedPool.Naming naming;
  private final IdentityHashMap<DataSource, AdoptedPool> adopted = new IdentityHashMap<>();
  private final List<AdoptedPool> pools = new CopyOnWriteArrayList<>();
  private final Set<DataSource> visited =
      Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>()));
  private final List<Map.Entry<String, AbstractRoutingDataSource>> routers =
      new CopyOnWriteArrayList<>();

  public DataSourceAdopter(
      ConfigurableListableBeanFactory beans,
      Set<String> independent,
      Supplier<ConnectionRouter> router,
      AdoptedPool.Naming naming) {
    this.beans = beans;
    this.independent = independent;
    this.router = router;
    this.naming = naming;
  }

  @Override
  public int getOrder() {
    return HIGHEST_PRECEDENCE;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!(bean instanceof DataSource source)) {
      return bean;
    }
    // Made outside the lock, which a bean's creation must not wait under.
    ConnectionRouter connections = router.get();
    synchronized (this) {
      return adopt(source, name.replaceFirst("^scopedTarget\\.", ""), connections, 0);
    }
  }

  /** The pools so far, in the order of their adoption. It is a live view. */
  public List<AdoptedPool> pools() {
    return Collections.unmodifiableList(pools);
  }

  /** The adopted pools to which a data source leads. */
  public Set<AdoptedPool> poolsBehind(DataSource source) {
    Set<AdoptedPool> found = new LinkedHashSet<>();
    collect(source, found, 0);
    return found;
  }

  /** The pool that a data source uses when it is told no key. */
  public Optional<AdoptedPool> defaultPoolOf(DataSource source) {
    DataSource next = source;
    for (int depth = 0; next != null && depth < MAX_DEPTH; depth++) {
      if (next instanceof AdoptedPool.Handle handle) {
        return Optional.of(handle.etxPool());
      }
      next =
          next instanceof DelegatingDataSource wrapper
              ? wrapper.getTargetDataSource()
              : WrappedDataSource.in(next).stream()
                  .filter(inner -> inner.key().isEmpty())
                  .map(WrappedDataSource::target)
                  .findFirst()
                  .orElse(null);
    }
    return Optional.empty();
  }

  /** Refuses a bean that came into the context ready-made, so that nothing could adopt it. */
  public synchronized void requireKnown(String name, DataSource bean) {
    if (!isIndependent(name)
        && !visited.contains(bean)
        && poolsBehind(bean).isEmpty()
        && WrappedDataSource.in(bean).stream()
            .noneMatch(inner -> visited.contains(inner.target()))) {
      throw refusal(name, "was registered as a finished object", "Declare it with @Bean");
    }
  }

  /** Adopts what routers have been given since the start, so that no attempt can escape to it. */
  public void followRouters() {
    for (Map.Entry<String, AbstractRoutingDataSource> each : routers) {
      if (!visited.containsAll(each.getValue().getResolvedDataSources().values())) {
        ConnectionRouter connections = router.get();
        synchronized (this) {
          adoptInside(
              each.getValue(),
              WrappedDataSource.in(each.getValue()),
              each.getKey(),
              connections,
              0);
        }
      }
    }
  }

  /** Whether Boot has made this bean from spring.datasource. */
  public boolean isBoots(String name) {
    return factoryMethod(name)
        .filter(method -> method.getDeclaringClassName().matches(BOOTS_CONFIGURATION))
        .isPresent();
  }

  private void collect(DataSource source, Set<AdoptedPool> found, int depth) {
    if (source instanceof AdoptedPool.Handle handle) {
      found.add(handle.etxPool());
    } else if (depth < MAX_DEPTH
        && !(source instanceof HikariDataSource && !(source instanceof Advised))) {
      List<WrappedDataSource> inner = WrappedDataSource.in(source);
      inner.forEach(each -> collect(each.target(), found, depth + 1));
      if (inner.isEmpty()) {
        unwrapped(source).ifPresent(found::add);
      }
    }
  }

  private static Optional<AdoptedPool> unwrapped(DataSource source) {
    try {
      return source.isWrapperFor(AdoptedPool.Handle.class)
          ? Optional.of(source.unwrap(AdoptedPool.Handle.class).etxPool())
          : Optional.empty();
    } catch (SQLException | RuntimeException e) {
      return Optional.empty();
    }
  }

  private DataSource adopt(
      DataSource source, String origin, ConnectionRouter connections, int depth) {
    AdoptedPool known = adopted.get(source);
    if (known != null) {
      return known.proxy();
    }
    if (source instanceof AdoptedPool.Handle || !visited.add(source)) {
      return source;
    }
    if (isIndependent(origin)
        || (source instanceof HikariDataSource hikari && hikari.isReadOnly())) {
      return source;
    }
    boolean makesConnections =
        !(source instanceof Advised)
            && (source instanceof HikariDataSource
                || isBoots(origin)
                || DRIVERS_OWN.contains(source.getClass().getName())
                || (source instanceof AbstractDriverBasedDataSource
                    && !(source instanceof SingleConnectionDataSource)));
    if (makesConnections) {
      var pool = new AdoptedPool(origin, source, connections, naming);
      if (isBoots(origin)) {
        pool.fitBesideRequestPool();
      }
      adopted.put(source, pool);
      visited.add(pool.proxy());
      pools.add(pool);
      return pool.proxy();
    }
    List<WrappedDataSource> inner = WrappedDataSource.in(source);
    // Another library's pool would keep an attempt's connection for later.
    boolean isPool =
        source
                .getClass()
                .getName()
                .matches("(?i)(org|com|io|oracle)\\..*(pool|dbcp|c3p0|druid|agroal).*")
            && !(source instanceof DelegatingDataSource
                || source instanceof AbstractRoutingDataSource);
    if (isPool || depth >= MAX_DEPTH || (inner.isEmpty() && unwrapped(source).isEmpty())) {
      throw refusal(
          origin,
          "is a "
              + source.getClass().getName()
              + ", in which Etx finds no connections that it can take over",
          "Make it a HikariDataSource, or a wrapper or router that holds its HikariDataSource in a field from the start");
    }
    adoptInside(source, inner, origin, connections, depth);
    return source;
  }

  @SuppressWarnings("ReferenceEquality")
  private void adoptInside(
      DataSource wrapper,
      List<WrappedDataSource> inner,
      String origin,
      ConnectionRouter connections,
      int depth) {
    if (wrapper instanceof AbstractRoutingDataSource routing
        && routers.stream().noneMatch(each -> each.getValue().equals(routing))) {
      routers.add(Map.entry(origin, routing));
    }
    // A router's default is usually one of its targets too, and is then named by its key.
    for (int i = inner.size() - 1; i >= 0; i--) {
      WrappedDataSource each = inner.get(i);
      String name = each.key().isEmpty() ? origin : origin + "." + each.key();
      DataSource replacement = adopt(each.target(), name, connections, depth + 1);
      try {
        if (replacement != each.target()) {
          each.replacer().accept(replacement);
        }
      } catch (RuntimeException e) {
        throw refusal(
            origin,
            "holds a data source that Etx cannot replace in it",
            "Make that one a bean of its own, and inject it");
      }
    }
  }

  private boolean isIndependent(String name) {
    return independent.contains(name)
        || factoryMethod(name)
            .filter(method -> !beans.getBeanDefinition(name).isPrimary())
            .filter(
                method ->
                    method.getAnnotations().stream()
                        .anyMatch(mark -> FOR_MIGRATIONS.contains(mark.getType().getSimpleName())))
            .isPresent();
  }

  private Optional<MethodMetadata> factoryMethod(String name) {
    return beans.containsBeanDefinition(name)
            && beans.getBeanDefinition(name) instanceof AnnotatedBeanDefinition definition
        ? Optional.ofNullable(definition.getFactoryMethodMetadata())
        : Optional.empty();
  }

  private static ConfigurationException refusal(String name, String problem, String fix) {
    return new ConfigurationException(
        "The DataSource bean '%s' %s, so its work would not be exactly-once."
            .formatted(name, problem),
        "%s. If it is meant to stay outside, as a read replica is, add '%s' to etx.independent-beans."
            .formatted(fix, name));
  }
}
