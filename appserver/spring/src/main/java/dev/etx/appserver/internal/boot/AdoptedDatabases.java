package dev.etx.appserver.internal.boot;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.HikariPoolMXBean;
import dev.etx.appserver.internal.adoption.AdoptedPool;
import dev.etx.appserver.internal.adoption.DataSourceAdopter;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.spi.ConfigurationException;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.util.StringUtils;

/**
 * The databases behind the application's data sources. One in etx.databases has its name there, the
 * primary one is "default", and any other is called as its bean is.
 */
final class AdoptedDatabases implements AdoptedPool.Naming {
  private static final Logger LOG = LoggerFactory.getLogger(AdoptedDatabases.class);
  private static final int MAX_NAME = 64;

  private final DataSourceAdopter adopter;
  private final ConfigurableListableBeanFactory beans;
  private final Map<AdoptedPool, String> names = new ConcurrentHashMap<>();
  private final Map<List<@Nullable Object>, String> namesByAddress = new HashMap<>();
  private final Map<String, DatabaseSettings> settings = new TreeMap<>();
  private final DatabaseNames layout;

  /** Makes every data source bean exist. */
  AdoptedDatabases(
      EtxProperties etx,
      Environment environment,
      ConfigurableListableBeanFactory beans,
      DataSourceAdopter adopter) {
    this.adopter = adopter;
    this.beans = beans;
    Map<String, DataSource> sources = beans.getBeansOfType(DataSource.class);
    sources.forEach(adopter::requireKnown);
    if (adopter.pools().isEmpty()) {
      throw new ConfigurationException(
          "Etx has no database: every DataSource bean is read-only or in etx.independent-beans.",
          "Set spring.datasource.url, or set etx.enabled=false.");
    }
    Optional<AdoptedPool> primary =
        new ApplicationBeans(beans)
            .preferred(DataSource.class)
            .flatMap(name -> defaultPool(beans.getBean(name, DataSource.class)));
    var properties = new DatabaseProperties(etx, environment, usesTestcontainers());
    boolean hasDefault =
        etx.databases().isEmpty()
            && adopter.pools().stream()
                .noneMatch(pool -> pool.origin().equals(DatabaseNames.DEFAULT));
    boolean single =
        adopter.pools().stream().map(AdoptedDatabases::address).distinct().count() == 1;
    List<AdoptedPool> pools = new ArrayList<>(adopter.pools());
    pools.sort(
        Comparator.comparing((AdoptedPool pool) -> !isMadeByEtx(pool))
            .thenComparing(pool -> !primary.equals(Optional.of(pool)))
            .thenComparing(AdoptedPool::origin));
    for (AdoptedPool pool : pools) {
      boolean isDefault = hasDefault && (single || primary.equals(Optional.of(pool)));
      add(pool, isDefault ? DatabaseNames.DEFAULT : nameOf(pool), properties);
    }
    List<String> all = List.copyOf(settings.keySet());
    properties.checkAssumedDurable(all);
    layout = DatabaseNames.of(all, home(etx, sources, primary));
    if (all.size() > 1 && etx.databases().size() < all.size()) {
      LOG.info(
          "Etx has adopted these data sources, as these databases: {}",
          pools.stream().map(pool -> pool.origin() + "=" + names.get(pool)).toList());
    }
  }

  DatabaseNames names() {
    return layout;
  }

  List<DatabaseSettings> settings() {
    return List.copyOf(settings.values());
  }

  /** A pool that has come since the start is known only if it leads to a known database. */
  @Override
  public String databaseOf(AdoptedPool pool) throws SQLException {
    String name = names.computeIfAbsent(pool, late -> namesByAddress.get(address(late)));
    if (name == null) {
      String message =
          "The data source %s was added after the start, so exactly-once requests cannot use it. Restart with it in place, or add it to etx.independent-beans."
              .formatted(pool.origin());
      LOG.error("{}", message);
      throw new SQLTransientConnectionException(message, "08001");
    }
    return name;
  }

  /** The sessions of the application's own pools would go on reading from a former primary. */
  void renewPools(String database) {
    names.forEach(
        (pool, name) -> {
          if (name.equals(database) && pool.target() instanceof HikariDataSource hikari) {
            Optional.ofNullable(hikari.getHikariPoolMXBean())
                .ifPresent(HikariPoolMXBean::softEvictConnections);
          }
        });
  }

  private @Nullable String home(
      EtxProperties etx, Map<String, DataSource> sources, Optional<AdoptedPool> primary) {
    String wanted = etx.home();
    if (!StringUtils.hasText(wanted)) {
      return etx.databases().size() > 1 ? null : primary.map(names::get).orElse(null);
    }
    if (settings.containsKey(wanted)) {
      return wanted;
    }
    return adopter.pools().stream()
        .filter(pool -> pool.origin().equals(wanted))
        .findFirst()
        .or(() -> Optional.ofNullable(sources.get(wanted)).flatMap(this::defaultPool))
        .map(names::get)
        .orElse(wanted);
  }

  /** Of a router, only one that it falls back on: its others have no order. */
  private Optional<AdoptedPool> defaultPool(DataSource source) {
    Set<AdoptedPool> pools = adopter.poolsBehind(source);
    return pools.size() == 1 ? pools.stream().findFirst() : adopter.defaultPoolOf(source);
  }

  private void add(AdoptedPool pool, String name, DatabaseProperties properties) {
    // Two pools on one database share its branch, unless the properties tell them apart.
    String same = isMadeByEtx(pool) ? null : namesByAddress.get(address(pool));
    if (same == null && settings.containsKey(name)) {
      throw new ConfigurationException(
          "The DataSource bean '%s' leads to several databases that Etx cannot tell apart by name."
              .formatted(pool.origin()),
          "Make each of them a bean of its own.");
    }
    names.put(pool, same == null ? name : same);
    if (same == null) {
      namesByAddress.putIfAbsent(address(pool), name);
      settings.put(name, describe(pool, name, properties));
    }
  }

  private DatabaseSettings describe(AdoptedPool pool, String name, DatabaseProperties properties) {
    boolean boots = adopter.isBoots(pool.origin());
    if (isMadeByEtx(pool) || (boots && !(pool.target() instanceof HikariDataSource))) {
      return properties.described(name, beans);
    }
    DatabaseSettings described =
        properties.settings(
            name,
            boots ? DatabaseProperties.SPRING : "the bean '" + pool.origin() + "'",
            pool.requestSettings("etx-" + name));
    return pool.target() instanceof HikariDataSource own ? described.withOriginal(own) : described;
  }

  private boolean isMadeByEtx(AdoptedPool pool) {
    return beans.containsBeanDefinition(pool.origin())
        && beans.getBeanDefinition(pool.origin()).hasAttribute(DatabaseBeans.MADE_BY_ETX);
  }

  private boolean usesTestcontainers() {
    return Stream.of(beans.getBeanNamesForType(BootClasses.CONNECTION_DETAILS, true, false))
        .map(name -> beans.getType(name, false))
        .anyMatch(
            type ->
                type != null
                    && type.getName()
                        .matches("org\\.springframework\\.boot\\..*testcontainers\\..*"));
  }

  private static String nameOf(AdoptedPool pool) {
    String name = pool.origin().replaceAll("[^A-Za-z0-9_.-]", "_");
    return name.substring(Math.max(0, name.length() - MAX_NAME));
  }

  /** What two pools have in common if either could serve for the other. */
  private static List<@Nullable Object> address(AdoptedPool pool) {
    HikariConfig config = pool.requestSettings("");
    return Arrays.asList(
        config.getJdbcUrl(),
        config.getDataSource(),
        config.getDataSourceProperties(),
        config.getUsername(),
        config.getCatalog(),
        config.getSchema(),
        config.getConnectionInitSql());
  }
}
