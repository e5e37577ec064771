package dev.etx.appserver.internal.existing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.etx.ETransactions;
import dev.etx.TryAgainException;
import dev.etx.appserver.internal.server.ServerSettings;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import net.ttddyy.dsproxy.support.ProxyDataSourceBuilder;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.boot.jdbc.DataSourceBuilder;
import org.springframework.boot.jdbc.metadata.HikariDataSourcePoolMetadata;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/** An application's own data sources stay its own. */
class OwnDataSourcesTest extends OwnBeans {
  static Stream<Named<Supplier<DataSource>>> ownDataSources() {
    return Stream.of(
        Named.of("a HikariDataSource", OwnBeans::pool),
        Named.of("one that has started", () -> new HikariDataSource(pool())),
        Named.of(
            "the driver's own",
            () -> DataSourceBuilder.create().type(JdbcDataSource.class).url(url()).build()),
        Named.of("a DriverManagerDataSource", () -> new DriverManagerDataSource(url())),
        Named.of("a lazy wrapper", () -> new LazyConnectionDataSourceProxy(pool())),
        Named.of("datasource-proxy", () -> ProxyDataSourceBuilder.create(pool()).build()),
        Named.of("an AOP proxy", () -> (DataSource) new ProxyFactory(pool()).getProxy()),
        Named.of("a router", () -> router(Map.of("only", pool()))));
  }

  @ParameterizedTest
  @MethodSource("ownDataSources")
  void anOwnDataSourceIsAdopted(Supplier<DataSource> own) {
    TENANT.set("only");
    RUNNER
        .withBean("mine", DataSource.class, own)
        .run(
            context -> {
              JdbcTemplate jdbc = withTable(context.getBean(DataSource.class));
              var service = context.getBean(TransactionTemplate.class);
              Runnable work =
                  () ->
                      service.executeWithoutResult(
                          status -> jdbc.update("INSERT INTO t VALUES (1)"));

              assertOnce(context.getBean(ETransactions.class), work, jdbc);
              assertThat(context.getBean(ServerSettings.class).layout().databases())
                  .containsExactly("default");
            });
  }

  @Test
  void requestsConnectWithAPasswordThatTheApplicationHasRotated() {
    HikariDataSource pool = pool();
    pool.setUsername("sa");
    pool.setPassword("old");
    // The first request then has to connect.
    pool.setMinimumIdle(0);
    pool.setConnectionTimeout(2000);
    RUNNER
        .withBean("mine", DataSource.class, () -> pool)
        .run(
            context -> {
              JdbcTemplate jdbc = withTable(context.getBean(DataSource.class));
              jdbc.execute("SET PASSWORD 'new'");
              pool.setPassword("new");

              assertOnce(
                  context.getBean(ETransactions.class),
                  () -> jdbc.update("INSERT INTO t VALUES (1)"),
                  jdbc);
            });
  }

  @Test
  void aWrapperThatSetsATenantOnEachConnectionStaysInThePath() {
    Function<DataSource, DataSource> wrap =
        pool ->
            new DelegatingDataSource(pool) {
              @Override
              public Connection getConnection() throws SQLException {
                Connection connection = super.getConnection();
                connection.createStatement().execute("SET @tenant = " + TENANT.get());
                return connection;
              }
            };
    TENANT.set("0");
    RUNNER
        .withBean("raw", DataSource.class, OwnBeans::pool)
        .withInitializer(
            context ->
                ((GenericApplicationContext) context)
                    .registerBean(
                        "tenantAware",
                        DataSource.class,
                        () -> wrap.apply(context.getBean("raw", DataSource.class)),
                        bean -> bean.setPrimary(true)))
        .run(
            context -> {
              JdbcTemplate jdbc = withTable(context.getBean(DataSource.class));
              TENANT.set("7");

              assertOnce(
                  context.getBean(ETransactions.class),
                  () -> jdbc.update("INSERT INTO t VALUES (@tenant)"),
                  jdbc);
              assertThat(jdbc.queryForList("SELECT n FROM t", Integer.class)).containsExactly(7);
            });
  }

  @Test
  void bootsPoolMetersStillSeeThePool() {
    RUNNER
        .withBean("mine", DataSource.class, OwnBeans::pool)
        .run(
            context -> {
              var pool = context.getBean(HikariDataSource.class);
              try (Connection held = pool.getConnection()) {
                assertThat(new HikariDataSourcePoolMetadata(pool).getActive())
                    .as("with %s", held)
                    .isOne();
              }
            });
  }

  @Test
  void aBareLazyConnectionMayComeBeforeTheTransactionsOwn() {
    RUNNER
        .withBean("lazy", DataSource.class, () -> new LazyConnectionDataSourceProxy(pool()))
        .run(
            context -> {
              var source = context.getBean(DataSource.class);
              JdbcTemplate jdbc = withTable(source);
              Runnable work =
                  () ->
                      context
                          .getBean(TransactionTemplate.class)
                          .executeWithoutResult(
                              status -> {
                                try (Connection bare = source.getConnection()) {
                                  bare.createStatement().execute("SELECT 1");
                                } catch (SQLException e) {
                                  throw new IllegalStateException(e);
                                }
                                jdbc.update("INSERT INTO t VALUES (1)");
                              });

              assertOnce(context.getBean(ETransactions.class), work, jdbc);
              work.run();
              assertThat(count(jdbc)).isEqualTo(2);
            });
  }

  @Test
  void aSecondPoolOnTheSameDatabaseKeepsItsIsolationLevel() {
    HikariDataSource plain = pool();
    var strict = new HikariDataSource();
    plain.copyStateTo(strict);
    strict.setTransactionIsolation("TRANSACTION_SERIALIZABLE");
    RUNNER
        .withBean("plain", DataSource.class, () -> plain, bean -> bean.setPrimary(true))
        .withBean("strict", DataSource.class, () -> strict)
        .run(
            context -> {
              var jdbc = new JdbcTemplate(context.getBean("strict", DataSource.class));
              String level =
                  "SELECT isolation_level FROM information_schema.sessions WHERE session_id = SESSION_ID()";

              assertThat(
                      context
                          .getBean(ETransactions.class)
                          .execute(
                              "level",
                              String.class,
                              () -> jdbc.queryForObject(level, String.class)))
                  .isEqualTo("SERIALIZABLE");
            });
  }

  @Test
  void aRoutersTargetsAreDatabasesAndOneAddedLaterCannotEscape() {
    Map<Object, Object> targets = new HashMap<>(Map.of("a", pool(), "b", pool()));
    RUNNER
        .withPropertyValues("etx.home=tenants.a")
        .withBean("tenants", DataSource.class, () -> router(targets))
        .run(
            context -> {
              var router = (AbstractRoutingDataSource) context.getBean(DataSource.class);
              ETransactions once = context.getBean(ETransactions.class);
              TENANT.set("b");
              JdbcTemplate jdbc = withTable(router);
              assertOnce(once, () -> jdbc.update("INSERT INTO t VALUES (1)"), jdbc);

              targets.put("c", pool());
              router.initialize();
              TENANT.set("c");
              withTable(router);

              assertThatThrownBy(
                      () -> once.execute("late", () -> jdbc.update("INSERT INTO t VALUES (1)")))
                  .isInstanceOf(TryAgainException.class);
              assertThat(count(jdbc)).isZero();
            });
  }

  private static DataSource router(Map<Object, Object> targets) {
    var router =
        new AbstractRoutingDataSource() {
          @Override
          protected Object determineCurrentLookupKey() {
            return TENANT.get();
          }
        };
    router.setTargetDataSources(targets);
    return router;
  }
}
