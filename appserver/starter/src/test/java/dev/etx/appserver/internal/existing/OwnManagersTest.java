package dev.etx.appserver.internal.existing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.zaxxer.hikari.HikariDataSource;
import dev.etx.ETransactions;
import dev.etx.appserver.internal.server.ServerSettings;
import jakarta.transaction.TransactionSynchronizationRegistry;
import jakarta.transaction.UserTransaction;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Primary;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.jta.JtaTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** An application's own transaction managers stay its own. */
@ExtendWith(OutputCaptureExtension.class)
class OwnManagersTest extends OwnBeans {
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
