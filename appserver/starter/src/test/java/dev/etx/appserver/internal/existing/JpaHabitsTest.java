package dev.etx.appserver.internal.existing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.existing.ShopApplication.Mode;
import dev.etx.appserver.internal.existing.ShopApplication.Outcome;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import javax.sql.DataSource;
import org.hibernate.context.spi.CurrentTenantIdentifierResolver;
import org.hibernate.engine.jdbc.connections.spi.MultiTenantConnectionProvider;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.hibernate.autoconfigure.HibernatePropertiesCustomizer;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.transaction.jta.JtaTransactionManager;

@ExtendWith(OutputCaptureExtension.class)
class JpaHabitsTest {
  private static final ThreadLocal<String> TENANT = ThreadLocal.withInitial(() -> "PUBLIC");

  @AutoClose private static final DatabaseServer SERVER = DatabaseKind.H2.start("shop");
  private static final TestDatabase DATABASE = ShopApplication.withTables(SERVER);

  @AutoClose
  private static final ShopApplication APP =
      new ShopApplication(DATABASE, Mode.ONE_DATABASE, List.of(), SchemaPerTenant.class);

  @Test
  void aTenantThatTheHandlerSetsAppliesToJpaAndToJdbcBeforeIt() {
    DATABASE.execute("CREATE TABLE tenant.customer AS SELECT * FROM customer WHERE 1 = 0");

    Outcome outcome =
        APP.run(
            false,
            shop -> {
              TENANT.set("TENANT");
              try {
                return shop.services()
                    .call(
                        () ->
                            shop.note("first")
                                + shop.customers().save(new Customer(9, "cyd")).name);
              } finally {
                TENANT.remove();
              }
            });

    assertThat(outcome.body()).isEqualTo("1cyd");
    assertThat(outcome.tables().get(3)).containsExactly("first");
    assertThat(DATABASE.query("SELECT name FROM tenant.customer")).containsExactly("cyd");
  }

  @Test
  void aSecondRunInTheViewStartsFromAnEmptyContext() {
    Outcome outcome = APP.run(true, shop -> renameAndAbortOnce(shop, shop.load(1)));

    assertThat(APP.controller.runs).hasValue(2);
    assertThat(outcome.tables().get(0)).contains("1 ada! secret 1");
  }

  @Test
  void thereIsNoSecondRunOnEntitiesThatAnInterceptorLoaded() throws Exception {
    var loaded = new AtomicReference<Customer>();
    APP.controller.interceptor = shop -> loaded.set(shop.load(1));
    try {
      Outcome outcome = APP.run(true, shop -> renameAndAbortOnce(shop, loaded.get()));

      assertThat(outcome.status()).isEqualTo(503);
      assertThat(APP.controller.runs).hasValue(1);
      assertThat(outcome.tables().get(0)).contains("1 ada secret 0");
    } finally {
      APP.controller.interceptor = shop -> {};
    }
  }

  @Test
  void aClientsStaleVersionGetsTheApplicationsOwnAnswerAfterFewRuns() {
    Outcome outcome =
        APP.run(
            false,
            shop -> {
              var sent = new Customer(1, "edited");
              sent.version = 7;
              return shop.customers().save(sent);
            });

    assertThat(outcome.body()).isEqualTo("ObjectOptimisticLockingFailureException");
    assertThat(APP.controller.runs).hasValue(3);
  }

  @Test
  void lostRacesForADetachedEntityAreRunAgain() {
    Outcome outcome =
        APP.run(
            false,
            shop -> {
              Customer customer = shop.load(1);
              if (APP.controller.runs.get() < 6) {
                DATABASE.execute("UPDATE customer SET version = version + 1");
              }
              customer.name = "won";
              return shop.customers().save(customer).name;
            });

    assertThat(outcome.tables().get(0)).contains("1 won secret 6");
  }

  @Test
  void lostRacesForAnEntityAreRunAgain() {
    Outcome outcome =
        APP.run(
            false,
            shop ->
                shop.services()
                    .call(
                        () -> {
                          Customer customer = shop.load(1);
                          if (APP.controller.runs.get() < 6) {
                            DATABASE.execute("UPDATE customer SET version = version + 1");
                          }
                          return customer.name = "won";
                        }));

    assertThat(outcome.tables().get(0)).contains("1 won secret 6");
  }

  private static Object renameAndAbortOnce(Shop shop, Customer customer) {
    shop.services().run(() -> customer.name += "!");
    if (APP.controller.runs.get() == 1) {
      // The application's catch-all would answer an exception, so the session is ended instead.
      String session = shop.jdbc().queryForObject("SELECT SESSION_ID()", String.class);
      DATABASE.query("SELECT ABORT_SESSION(" + session + ")");
      shop.note("lost");
    }
    return "";
  }

  @Test
  void onlyAChangeThatIsNotSavedGetsAWarning(CapturedOutput log) {
    APP.run(
        false,
        shop -> {
          Customer detached = shop.load(1);
          detached.name = "merged";
          shop.load(2);
          return shop.customers().save(detached).name
              + shop.services().call(() -> shop.load(2).name = "saved");
        });
    assertThat(log).doesNotContain("changed an entity");

    APP.run(false, OrdinaryHandlers.CHANGES_AN_ENTITY_IN_A_READ_ONLY_SERVICE.handler);
    APP.run(false, OrdinaryHandlers.SKIPS_A_LISTENER_OF_A_SERVICE_THAT_FAILS.handler);
    APP.run(false, OrdinaryHandlers.RUNS_TRANSACTIONS_BY_HAND.handler);

    assertThat(log)
        .contains(
            "ShopController#run changed an entity",
            "published an event in no transaction",
            "never committed");
  }

  @Test
  void thePropertyBringsBackOneTransactionWithOneContext() {
    try (var single =
        new ShopApplication(DATABASE, Mode.ONE_DATABASE, List.of("etx.single-transaction=true"))) {
      Outcome outcome = single.run(false, shop -> shop.load(1).name = "changed");

      assertThat(outcome.tables().get(0)).contains("1 changed secret 1");
      assertThat(single.context.getBean("transactionManager"))
          .isInstanceOf(JtaTransactionManager.class);
    }
  }

  @Configuration(proxyBeanMethods = false)
  static class SchemaPerTenant {
    @Bean
    HibernatePropertiesCustomizer tenants(DataSource source) {
      return properties -> {
        properties.put("hibernate.multi_tenant_connection_provider", new TenantConnections(source));
        properties.put("hibernate.tenant_identifier_resolver", new CurrentTenant());
      };
    }
  }

  private static final class CurrentTenant implements CurrentTenantIdentifierResolver<String> {
    @Override
    public String resolveCurrentTenantIdentifier() {
      return TENANT.get();
    }

    @Override
    public boolean validateExistingCurrentSessions() {
      return false;
    }
  }

  private record TenantConnections(DataSource source)
      implements MultiTenantConnectionProvider<String> {
    @Override
    public Connection getAnyConnection() throws SQLException {
      return source.getConnection();
    }

    @Override
    public void releaseAnyConnection(Connection connection) throws SQLException {
      connection.close();
    }

    @Override
    public Connection getConnection(String tenant) throws SQLException {
      Connection connection = getAnyConnection();
      connection.setSchema(tenant);
      return connection;
    }

    @Override
    public void releaseConnection(String tenant, Connection connection) throws SQLException {
      connection.setSchema("PUBLIC");
      connection.close();
    }

    @Override
    public boolean supportsAggressiveRelease() {
      return false;
    }

    @Override
    public boolean isUnwrappableAs(Class<?> type) {
      return false;
    }

    @Override
    public <T> T unwrap(Class<T> type) {
      throw new UnsupportedOperationException();
    }
  }
}
