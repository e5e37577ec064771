package dev.etx.appserver.internal.existing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.zaxxer.hikari.HikariDataSource;
import dev.etx.ETransactions;
import dev.etx.TryAgainException;
import dev.etx.appserver.internal.boot.EtxAutoConfiguration;
import dev.etx.appserver.internal.boot.EtxDatabasesAutoConfiguration;
import dev.etx.appserver.internal.boot.EtxOffAutoConfiguration;
import dev.etx.appserver.internal.server.ServerSettings;
import jakarta.transaction.TransactionSynchronizationRegistry;
import jakarta.transaction.UserTransaction;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import net.ttddyy.dsproxy.support.ProxyDataSourceBuilder;
import org.h2.jdbcx.JdbcDataSource;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.availability.ApplicationAvailabilityAutoConfiguration;
import org.springframework.boot.jdbc.DataSourceBuilder;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.jta.JtaTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** An application's own data sources and transaction managers stay its own. */
@ExtendWith(OutputCaptureExtension.class)
class OwnBeansTest {
  private static final ThreadLocal<String> TENANT = new ThreadLocal<>();
  private static final ApplicationContextRunner RUNNER =
      new ApplicationContextRunner()
          .withPropertyValues("etx.cluster=own-beans")
          .withConfiguration(
              AutoConfigurations.of(
                  EtxDatabasesAutoConfiguration.class,
                  EtxAutoConfiguration.class,
                  EtxOffAutoConfiguration.class,
                  ApplicationAvailabilityAutoConfiguration.class,
                  DataSourceAutoConfiguration.class,
                  DataSourceTransactionManagerAutoConfiguration.class,
                  JdbcTemplateAutoConfiguration.class,
                  TransactionAutoConfiguration.class));

  static Stream<Named<Supplier<DataSource>>> ownDataSources() {
    return Stream.of(
        Named.of("a HikariDataSource", OwnBeansTest::pool),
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
        .withBean("raw", DataSource.class, OwnBeansTest::pool)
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

  @Test
  void namedManagersWorkInsideAnAttemptAndOutsideIt() {
    RUNNER
        .withUserConfiguration(TwoOfEach.class)
        .run(
            context -> {
              JdbcTemplate orders = withTable(context.getBean(HikariDataSource.class));
              JdbcTemplate billing = withTable(context.getBean("billing", DataSource.class));
              NamedServices services = context.getBean(NamedServices.class);
              // As without Etx, a rollback of one manager leaves the other's work alone.
              Runnable work =
                  () ->
                      catchThrowable(
                          () ->
                              services.inOrders(
                                  () -> {
                                    orders.update("INSERT INTO t VALUES (1)");
                                    services.inBilling(
                                        () -> billing.update("INSERT INTO t VALUES (1)"));
                                    Shop.fail();
                                  }));

              assertOnce(context.getBean(ETransactions.class), work, billing);
              work.run();

              assertThat(List.of(count(orders), count(billing))).containsExactly(0, 2);
              assertThat(context.getBean(ServerSettings.class).layout().databases())
                  .containsExactly("billing", "default");
              assertThat(context.getBeansOfType(PlatformTransactionManager.class))
                  .containsOnlyKeys("ordersTm", "billingTm");
            });
  }

  @Test
  void aLibrarysManagerIsIndependentAlsoOverALazyWrapper() {
    RUNNER
        .withBean(DataSource.class, () -> new LazyConnectionDataSourceProxy(pool()))
        .run(
            context -> {
              JdbcTemplate jdbc = withTable(context.getBean(DataSource.class));
              var library =
                  new TransactionTemplate(new DataSourceTransactionManager(jdbc.getDataSource()));
              Runnable work =
                  () -> {
                    library.executeWithoutResult(status -> jdbc.update("INSERT INTO t VALUES (1)"));
                    jdbc.update("INSERT INTO t VALUES (2)");
                    Shop.fail();
                  };

              assertThatThrownBy(() -> context.getBean(ETransactions.class).execute("k", work))
                  .hasCauseInstanceOf(ArithmeticException.class);
              assertThat(jdbc.queryForList("SELECT n FROM t", Integer.class)).containsExactly(1);
            });
  }

  @Test
  void aBareConnectionJoinsBootsManagersTransaction() {
    RUNNER.run(
        context -> {
          DataSource source = context.getBean(DataSource.class);
          JdbcTemplate jdbc = withTable(source);
          context
              .getBean(TransactionTemplate.class)
              .executeWithoutResult(
                  status -> {
                    new Shop(null, null, null, jdbc, source, null, null)
                        .onConnection(
                            bare -> bare.createStatement().execute("INSERT INTO t VALUES (1)"));
                    assertThat(count(jdbc)).isOne();
                    status.setRollbackOnly();
                  });

          assertThat(count(jdbc)).isZero();
        });
  }

  @Test
  void aUserTransactionThatIsLookedUpTakesInBootsManager() {
    RUNNER.run(
        context -> {
          JdbcTemplate jdbc = withTable(context.getBean(DataSource.class));
          UserTransaction transaction = context.getBean(UserTransaction.class);
          for (boolean commit : List.of(false, true)) {
            transaction.begin();
            context
                .getBean(TransactionTemplate.class)
                .executeWithoutResult(status -> jdbc.update("INSERT INTO t VALUES (1)"));
            jdbc.update("INSERT INTO t VALUES (2)");
            if (commit) {
              transaction.commit();
            } else {
              transaction.rollback();
            }
            assertThat(count(jdbc)).isEqualTo(commit ? 2 : 0);
          }
        });
  }

  @Test
  void anApplicationThatInjectsJtaKeepsEtxsManager() {

    RUNNER
        .withBean(WrittenForJta.class)
        .run(
            context ->
                assertThat(context.getBean("transactionManager"))
                    .isSameAs(context.getBean(WrittenForJta.class).manager()));
  }

  @Test
  void theSynchronizationRegistryIsInjectedAndSeesSpringsTransactions() {
    RUNNER
        .withBean(WithRegistry.class)
        .run(
            context -> {
              var registry = context.getBean(WithRegistry.class).registry();
              Object key =
                  context
                      .getBean(TransactionTemplate.class)
                      .execute(status -> registry.getTransactionKey());
              assertThat(key).isNotNull();
            });
  }

  @Test
  void switchedOffItTouchesNoBeanAndSaysSo(CapturedOutput log) {
    RUNNER
        .withPropertyValues("etx.enabled=false", "etx.databases.main.url=" + url())
        .run(
            context -> {
              assertThat(context.getBean(DataSource.class))
                  .isExactlyInstanceOf(HikariDataSource.class);
              assertThat(context).doesNotHaveBean(ServerSettings.class);
              assertThat(context.getBean(ETransactions.class).execute("k", int.class, () -> 7))
                  .isEqualTo(7);
              assertThat(log).contains("runs its work on every call");
            });
  }

  /** The work adds one row. It is undone by a failure, and not repeated by a replay. */
  private static void assertOnce(ETransactions once, Runnable work, JdbcTemplate jdbc) {
    Runnable failing =
        () -> {
          work.run();
          Shop.fail();
        };
    assertThatThrownBy(() -> once.execute("failing", failing))
        .hasCauseInstanceOf(ArithmeticException.class);
    assertThat(count(jdbc)).isZero();
    once.execute("k", work);
    once.execute("k", work);
    assertThat(count(jdbc)).isOne();
  }

  private static String url() {
    return "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";
  }

  private static HikariDataSource pool() {
    HikariDataSource pool =
        DataSourceBuilder.create().type(HikariDataSource.class).url(url()).build();
    pool.setMaximumPoolSize(2);
    return pool;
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

  private static JdbcTemplate withTable(DataSource source) {
    var jdbc = new JdbcTemplate(source);
    jdbc.execute("CREATE TABLE t (n INT)");
    return jdbc;
  }

  private static int count(JdbcTemplate jdbc) {
    return jdbc.queryForObject("SELECT COUNT(*) FROM t", Integer.class);
  }

  record WrittenForJta(JtaTransactionManager manager) {}

  record WithRegistry(TransactionSynchronizationRegistry registry) {}

  static class NamedServices {
    @Transactional("ordersTm")
    public void inOrders(Runnable body) {
      body.run();
    }

    @Transactional("billingTm")
    public void inBilling(Runnable body) {
      body.run();
    }
  }

  @Configuration
  @Import(NamedServices.class)
  static class TwoOfEach {
    @Bean
    @Primary
    HikariDataSource orders() {
      return pool();
    }

    @Bean
    DataSource billing() {
      return pool();
    }

    @Bean
    JdbcTransactionManager ordersTm() {
      return new JdbcTransactionManager(orders());
    }

    @Bean
    PlatformTransactionManager billingTm(@Qualifier("billing") DataSource billing) {
      return new DataSourceTransactionManager(billing) {};
    }
  }
}
