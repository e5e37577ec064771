package dev.etx.appserver.internal.existing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.existing.ShopApplication.Mode;
import dev.etx.appserver.internal.existing.ShopApplication.Outcome;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import jakarta.persistence.EntityManagerFactory;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import javax.sql.DataSource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.aop.MethodBeforeAdvice;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionTemplate;

/** An attempt's connections share one session, and must not notice. */
class SharedSessionTest {
  @AutoClose private static final DatabaseServer SERVER = DatabaseKind.POSTGRESQL.start("shop");
  private static final TestDatabase DATABASE = ShopApplication.withTables(SERVER);
  private static final String TENANT = "SELECT current_setting('app.tenant', true)";

  @AutoClose
  private static final ShopApplication APP =
      new ShopApplication(DATABASE, Mode.ONE_DATABASE, List.of(), RowLevelSecurity.class);

  @Test
  void aConnectionKeepsItsTenantWhenAnotherIsClosed() {
    Outcome outcome =
        APP.run(
            true,
            shop -> {
              shop.load(1);
              shop.notes();
              return shop.services()
                  .call(() -> shop.entities().createNativeQuery(TENANT).getSingleResult());
            });

    assertThat(outcome.body()).isEqualTo("acme");
  }

  @Test
  void aListenerRunsThoughClosingAConnectionRunsSql() {
    Outcome outcome =
        APP.run(
            false,
            shop ->
                shop.services()
                    .call(
                        () -> {
                          shop.context()
                              .publishEvent(new Services.AfterCommit(() -> shop.note("heard")));
                          return shop.load(1).name;
                        }));

    assertThat(outcome.tables().get(2)).contains("heard");
  }

  @Test
  void aSchemaEndsWithTheConnectionThatSetIt() {
    Outcome outcome =
        APP.run(
            false,
            shop -> {
              shop.onConnection(
                  connection -> {
                    connection.setSchema("tenant");
                    return connection
                        .createStatement()
                        .executeUpdate("INSERT INTO note VALUES ('theirs')");
                  });
              return shop.note("ours");
            });

    assertThat(outcome.tables().subList(2, 4))
        .containsExactly(List.of("old", "ours"), List.of("theirs"));
  }

  @Test
  void aSettingWithAComputedValueDoesNotOutliveItsRequest() {
    APP.run(
        false,
        shop ->
            shop.jdbc()
                .queryForList(
                    "SELECT set_config('search_path', format('%I', ?), false)", "tenant"));

    assertThat(APP.run(false, shop -> shop.note("next")).tables().get(2)).contains("next");
  }

  @Test
  void aRollbackThatWouldUndoAnotherConnectionsCommitFailsTheRequest() {
    Outcome outcome =
        APP.run(
            false,
            shop ->
                shop.onConnection(
                    connection -> {
                      connection.setAutoCommit(false);
                      connection.createStatement().execute("INSERT INTO note VALUES ('outer')");
                      shop.note("inner");
                      connection.rollback();
                      return "";
                    }));

    assertThat(APP.controller.thrown).hasStackTraceContaining("cannot roll back alone");
    assertThat(APP.controller.runs).hasValue(1);
    assertThat(outcome.tables().get(2)).containsExactly("old");
  }

  @Test
  void noWorkEscapesBehindAnIndependentScopeOrAForeignManager() {
    DATABASE.execute(
        "CREATE FUNCTION jot(t TEXT) RETURNS INT AS 'INSERT INTO note VALUES (t) RETURNING 1' LANGUAGE SQL");
    Outcome outcome =
        APP.run(
            true,
            shop -> {
              shop.jdbc().queryForList("SELECT \"jot\" ('quoted')");
              shop.template(Propagation.SUPPORTS)
                  .executeWithoutResult(
                      status -> {
                        shop.template(Propagation.NOT_SUPPORTED).execute(none -> shop.notes());
                        shop.note("supported");
                      });
              var foreign =
                  new JpaTransactionManager(shop.context().getBean(EntityManagerFactory.class));
              new TransactionTemplate(foreign)
                  .execute(status -> shop.entities().find(Customer.class, 1));
              shop.services().run(() -> shop.note("afterwards"));
              return HttpStatus.CONFLICT;
            });

    assertThat(outcome.status()).isEqualTo(409);
    assertThat(outcome.tables().get(2)).containsExactly("old");
  }

  /** Sets a tenant on each connection, and takes it off again. */
  @Configuration(proxyBeanMethods = false)
  static class RowLevelSecurity {
    @Bean
    static BeanPostProcessor tenantOnEachConnection() {
      return new BeanPostProcessor() {
        @Override
        public Object postProcessAfterInitialization(Object bean, String name) {
          return bean instanceof DataSource pool ? new TenantDataSource(pool) : bean;
        }
      };
    }
  }

  static class TenantDataSource extends DelegatingDataSource {
    TenantDataSource(DataSource pool) {
      super(pool);
    }

    @Override
    public Connection getConnection() throws SQLException {
      Connection connection = super.getConnection();
      connection.createStatement().execute("SET app.tenant = 'acme'");
      var proxy = new ProxyFactory(connection);
      proxy.setInterfaces(Connection.class);
      proxy.addAdvice(
          (MethodBeforeAdvice)
              (method, arguments, target) -> {
                if (method.getName().equals("close")) {
                  connection.createStatement().execute("RESET app.tenant");
                }
              });
      return (Connection) proxy.getProxy();
    }
  }
}
