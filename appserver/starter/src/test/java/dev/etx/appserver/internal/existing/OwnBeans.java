package dev.etx.appserver.internal.existing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.zaxxer.hikari.HikariDataSource;
import dev.etx.ETransactions;
import dev.etx.appserver.internal.boot.EtxAutoConfiguration;
import dev.etx.appserver.internal.boot.EtxDatabasesAutoConfiguration;
import dev.etx.appserver.internal.boot.EtxOffAutoConfiguration;
import java.util.UUID;
import javax.sql.DataSource;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.availability.ApplicationAvailabilityAutoConfiguration;
import org.springframework.boot.jdbc.DataSourceBuilder;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.DataSourceTransactionManagerAutoConfiguration;
import org.springframework.boot.jdbc.autoconfigure.JdbcTemplateAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.transaction.autoconfigure.TransactionAutoConfiguration;
import org.springframework.jdbc.core.JdbcTemplate;

/** What the tests of an application's own beans share. */
abstract class OwnBeans {
  static final ThreadLocal<String> TENANT = new ThreadLocal<>();
  static final ApplicationContextRunner RUNNER =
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

  static void assertOnce(ETransactions once, Runnable work, JdbcTemplate jdbc) {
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

  static String url() {
    return "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1";
  }

  static HikariDataSource pool() {
    HikariDataSource pool =
        DataSourceBuilder.create().type(HikariDataSource.class).url(url()).build();
    pool.setMaximumPoolSize(2);
    return pool;
  }

  static JdbcTemplate withTable(DataSource source) {
    var jdbc = new JdbcTemplate(source);
    jdbc.execute("CREATE TABLE t (n INT)");
    return jdbc;
  }

  static int count(JdbcTemplate jdbc) {
    return jdbc.queryForObject("SELECT COUNT(*) FROM t", Integer.class);
  }
}
