package dev.etx.appserver.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.etx.ETransactions;
import dev.etx.appserver.internal.server.EtxServer;
import dev.etx.appserver.internal.server.ServerSettings;
import java.util.Map;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.availability.ApplicationAvailabilityAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcClientAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails;
import org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.support.JdbcTransactionManager;

class DataSourcesTest {
  static final ApplicationContextRunner RUNNER =
      new ApplicationContextRunner()
          .withConfiguration(
              AutoConfigurations.of(
                  EtxDatabasesAutoConfiguration.class,
                  EtxAutoConfiguration.class,
                  ApplicationAvailabilityAutoConfiguration.class,
                  DataSourceAutoConfiguration.class,
                  DataSourceTransactionManagerAutoConfiguration.class,
                  JdbcClientAutoConfiguration.class,
                  JdbcTemplateAutoConfiguration.class));

  @Test
  void withNoPropertiesAnEmbeddedDatabaseMakesAClusterOfOneWithNoPeerPort() {
    RUNNER.run(
        context -> {
          JdbcClient jdbc = context.getBean(JdbcClient.class);
          jdbc.sql("CREATE TABLE t (n INT)").update();
          ETransactions once = context.getBean(ETransactions.class);
          once.execute("k", () -> jdbc.sql("INSERT INTO t VALUES (1)").update());
          once.execute("k", () -> jdbc.sql("INSERT INTO t VALUES (2)").update());

          assertThat(jdbc.sql("SELECT n FROM t").query(Integer.class).list()).containsExactly(1);
          assertThat(context.getBean(EtxServer.class).links()).isEmpty();
          assertThat(context).hasSingleBean(DataSource.class).hasBean("dataSource");
          assertThat(context.getBean("transactionManager"))
              .isInstanceOf(JdbcTransactionManager.class);
          assertThat(context.getBean("default")).isInstanceOf(HikariDataSource.class);
        });
  }

  @Test
  void springDatasourceAndItsHikariSettingsDescribeTheOnlyDatabase() {
    RUNNER
        .withPropertyValues(
            "spring.application.name=shop",
            "spring.datasource.url=jdbc:h2:mem:single",
            "spring.datasource.hikari.maximum-pool-size=4")
        .run(
            context -> {
              DataSource source = context.getBean(DataSource.class);
              assertThat(catalog(JdbcClient.create(source))).isEqualTo("SINGLE");
              assertThat(source.unwrap(HikariDataSource.class).getMaximumPoolSize()).isEqualTo(4);
              assertThat(context.getBean(ServerSettings.class).layout().cluster())
                  .isEqualTo("shop");
            });
  }

  @Test
  void connectionDetailsWinOverProperties() {
    RUNNER
        .withPropertyValues("spring.datasource.url=jdbc:h2:mem:ignored")
        .withBean(JdbcConnectionDetails.class, Details::new)
        .run(
            context -> assertThat(catalog(context.getBean(JdbcClient.class))).isEqualTo("DETAILS"));
  }

  @Test
  void severalDatabasesAreInjectedByNameAndTheHomeIsTheDefault() {
    RUNNER
        .withPropertyValues(
            "etx.databases.left.url=jdbc:h2:mem:left",
            "etx.databases.right.url=jdbc:h2:mem:right",
            "etx.databases.right.hikari.maximum-pool-size=2",
            "etx.home=right")
        .withBean(Injected.class)
        .run(
            context -> {
              Injected beans = context.getBean(Injected.class);
              assertThat(catalog(JdbcClient.create(beans.source()))).isEqualTo("RIGHT");
              assertThat(catalog(beans.client())).isEqualTo("RIGHT");
              assertThat(catalog(JdbcClient.create(beans.leftSource()))).isEqualTo("LEFT");
              assertThat(catalog(JdbcClient.create(beans.leftTemplate()))).isEqualTo("LEFT");
              assertThat(catalog(beans.leftClient())).isEqualTo("LEFT");
              assertThat(beans.all()).containsOnlyKeys("left", "right");
              assertThat(beans.source().unwrap(HikariDataSource.class).getMaximumPoolSize())
                  .isEqualTo(2);
            });
  }

  @Test
  void aWrapperAroundEtxsDataSourceJoinsTheAttempt() {
    RUNNER
        .withUserConfiguration(Wrapping.class)
        .run(
            context -> {
              JdbcClient jdbc = JdbcClient.create(context.getBean("lazy", DataSource.class));
              jdbc.sql("CREATE TABLE t (n INT)").update();
              Runnable failing =
                  () -> {
                    jdbc.sql("INSERT INTO t VALUES (1)").update();
                    throw new ArithmeticException();
                  };
              assertThatThrownBy(() -> context.getBean(ETransactions.class).execute("k", failing))
                  .hasCauseInstanceOf(ArithmeticException.class);
              assertThat(jdbc.sql("SELECT n FROM t").query(Integer.class).list()).isEmpty();
            });
  }

  @Test
  void aDataSourceMayStayOutsideIfTheApplicationSaysSo() {
    RUNNER
        .withPropertyValues("etx.independent-beans=replica")
        .withBean("replica", DataSource.class, () -> new DriverManagerDataSource("jdbc:h2:mem:r"))
        .run(context -> assertThat(context).hasNotFailed().getBeans(DataSource.class).hasSize(2));
  }

  @Test
  void itNeedsNeitherJpaNorActuatorNorMicrometerMeters() {
    RUNNER
        .withClassLoader(
            new FilteredClassLoader(
                "jakarta.persistence",
                "org.springframework.boot.health",
                "io.micrometer.core.instrument"))
        .run(
            context -> {
              assertThat(context).doesNotHaveBean("etxHealthIndicator");
              assertThat(context.getBean(ETransactions.class).execute("k", int.class, () -> 7))
                  .isEqualTo(7);
            });
  }

  private static String catalog(JdbcClient jdbc) {
    return jdbc.sql("SELECT CURRENT_CATALOG").query(String.class).single();
  }

  record Injected(
      DataSource source,
      JdbcClient client,
      @Qualifier("left") DataSource leftSource,
      @Qualifier("left") JdbcTemplate leftTemplate,
      @Qualifier("left") JdbcClient leftClient,
      Map<String, DataSource> all) {}

  @Configuration(proxyBeanMethods = false)
  static class Wrapping {
    @Bean
    DataSource lazy(@Qualifier("default") DataSource target) {
      return new LazyConnectionDataSourceProxy(target);
    }
  }

  private static final class Details implements JdbcConnectionDetails {
    @Override
    public String getUsername() {
      return "sa";
    }

    @Override
    public String getPassword() {
      return "";
    }

    @Override
    public String getJdbcUrl() {
      return "jdbc:h2:mem:details";
    }
  }
}
