package dev.etx.appserver.internal.existing;

import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.post;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import javax.sql.DataSource;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Import;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.mock.web.MockServletContext;
import org.springframework.orm.jpa.support.OpenEntityManagerInViewInterceptor;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.web.context.WebApplicationContext;
import org.springframework.web.context.support.GenericWebApplicationContext;
import org.springframework.web.servlet.HandlerInterceptor;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

/** One ordinary application with JPA and Spring MVC, started with Etx or without it. */
final class ShopApplication implements AutoCloseable {
  /** How Etx takes part. */
  enum Mode {
    WITHOUT_ETX,
    ONE_DATABASE,
    /** A second database brings Etx's own transaction manager. */
    TWO_DATABASES
  }

  /** What a client and the database's users can tell of a request. */
  record Outcome(int status, String body, List<List<String>> tables) {}

  private static final List<String> TABLES =
      List.of(
          "SELECT CONCAT(id, ' ', name, ' ', COALESCE(password, 'none'), ' ', version) FROM customer ORDER BY id",
          "SELECT CONCAT(customer_id, ' ', tags) FROM customer_tags ORDER BY 1",
          "SELECT text FROM note ORDER BY text",
          "SELECT text FROM tenant.note ORDER BY text",
          "SELECT what FROM audit_entry ORDER BY what");

  @Configuration(proxyBeanMethods = false)
  @EnableAutoConfiguration
  @Import({Services.class, ShopController.class})
  static class Beans {
    @Bean
    Shop shop(
        Services services,
        Customers customers,
        EntityManager entities,
        JdbcTemplate jdbc,
        DataSource dataSource,
        PlatformTransactionManager manager,
        ApplicationContext context) {
      return new Shop(services, customers, entities, jdbc, dataSource, manager, context);
    }

    @Bean
    WebMvcConfigurer interceptors(
        EntityManagerFactory factory, ShopController controller, Shop shop) {
      var view = new OpenEntityManagerInViewInterceptor();
      view.setEntityManagerFactory(factory);
      return new WebMvcConfigurer() {
        @Override
        public void addInterceptors(InterceptorRegistry registry) {
          registry.addWebRequestInterceptor(view).addPathPatterns("/view/**");
          registry.addInterceptor(
              new HandlerInterceptor() {
                @Override
                public boolean preHandle(
                    HttpServletRequest request, HttpServletResponse response, Object handler) {
                  controller.interceptor.accept(shop);
                  return true;
                }
              });
        }
      };
    }
  }

  final TestDatabase database;
  final ConfigurableApplicationContext context;
  final ShopController controller;
  private final MockMvc mvc;
  private final JdbcTemplate observer;

  ShopApplication(TestDatabase database, Mode mode, List<String> properties, Class<?>... more) {
    this.database = database;
    String prefix = mode == Mode.TWO_DATABASES ? "etx.databases.main." : "spring.datasource.";
    var builder =
        new SpringApplicationBuilder(Beans.class)
            .sources(more)
            .contextFactory(type -> new GenericWebApplicationContext(new MockServletContext()))
            .web(WebApplicationType.SERVLET)
            .registerShutdownHook(false)
            .properties(
                "spring.main.banner-mode=off",
                "spring.flyway.enabled=false",
                "spring.jpa.open-in-view=false",
                "spring.jpa.hibernate.ddl-auto=update",
                "logging.level.org.hibernate.orm.jdbc.error=off",
                "etx.cluster=" + UUID.randomUUID(),
                "etx.enabled=" + (mode != Mode.WITHOUT_ETX),
                prefix + "url=" + database.url(),
                prefix + "username=" + database.user(),
                prefix + "password=" + database.password(),
                prefix + "hikari.maximum-pool-size=6")
            .properties(properties.toArray(String[]::new));
    if (mode == Mode.TWO_DATABASES) {
      builder.properties(
          "etx.home=main", "etx.databases.other.url=jdbc:h2:mem:" + UUID.randomUUID());
    }
    context = builder.run();
    controller = context.getBean(ShopController.class);
    mvc = MockMvcBuilders.webAppContextSetup((WebApplicationContext) context).build();
    observer =
        new JdbcTemplate(
            new SingleConnectionDataSource(
                database.url(), database.user(), database.password(), true));
    if (mode != Mode.WITHOUT_ETX) {
      new Application(context).awaitReady();
    }
  }

  /** A database with the tables that are not Hibernate's, one of them again in a second schema. */
  static TestDatabase withTables(DatabaseServer server) {
    return addTables(server.database("shop"));
  }

  static TestDatabase addTables(TestDatabase database) {
    if (database.server().kind() == DatabaseKind.MARIADB) {
      database.server().createDatabase("tenant");
    } else {
      database.execute("CREATE SCHEMA tenant");
    }
    database.execute(
        "CREATE TABLE note (text VARCHAR(64) PRIMARY KEY)",
        "CREATE TABLE tenant.note (text VARCHAR(64) PRIMARY KEY)",
        "CREATE TABLE shedlock (name VARCHAR(64) PRIMARY KEY, lock_until TIMESTAMP(3) NULL, locked_at TIMESTAMP(3) NULL, locked_by VARCHAR(255))");
    return database;
  }

  /** Runs a handler on fresh fixtures: the customers 1 and 2, and the note "old". */
  Outcome run(boolean inView, Function<Shop, Object> handler) {
    controller.handler = handler;
    return send(inView, "/run");
  }

  /** The same, but in an interceptor, which comes before the attempt. */
  Outcome runOutsideAttempt(boolean inView, Function<Shop, Object> handler) {
    var answer = new AtomicReference<Object>();
    controller.interceptor = shop -> answer.set(handler.apply(shop));
    try {
      return run(inView, shop -> answer.get());
    } finally {
      controller.interceptor = shop -> {};
    }
  }

  Outcome send(boolean inView, String path) {
    observer.batchUpdate(
        "DELETE FROM customer_tags",
        "DELETE FROM customer",
        "DELETE FROM note",
        "DELETE FROM tenant.note",
        "DELETE FROM audit_entry",
        "DELETE FROM shedlock",
        "INSERT INTO customer (id, name, password, version) VALUES (1, 'ada', 'secret', 0), (2, 'ben', 'secret', 0)",
        "INSERT INTO customer_tags (customer_id, tags) VALUES (1, 'gold')",
        "INSERT INTO note VALUES ('old')");
    controller.runs.set(0);
    controller.thrown = null;
    try {
      MockHttpServletResponse response =
          mvc.perform(
                  post((inView ? "/view" : "/plain") + path)
                      .header("Idempotency-Key", UUID.randomUUID()))
              .andReturn()
              .getResponse();
      return new Outcome(response.getStatus(), response.getContentAsString(), tables());
    } catch (Exception e) {
      throw new IllegalStateException(e);
    }
  }

  List<List<String>> tables() {
    return TABLES.stream().map(query -> observer.queryForList(query, String.class)).toList();
  }

  @Override
  public void close() {
    ((SingleConnectionDataSource) observer.getDataSource()).destroy();
    context.close();
  }
}
