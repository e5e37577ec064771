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
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.http.HttpStatus;
import org.springframework.orm.jpa.JpaTransactionManager;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.jta.JtaTransactionManager;

/** Runs the same handlers with Etx and without it, and compares answers and tables. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@ExtendWith(OutputCaptureExtension.class)
abstract class SameAsWithoutEtx {
  private static final int FIRST_SEED = Integer.getInteger("etx.first-seed", 1);
  private static final int SEEDS = Integer.getInteger("etx.seeds", 60);
  private static final List<Boolean> VIEWS = List.of(false, true);

  DatabaseServer server;
  ShopApplication without;
  ShopApplication with;
  ShopApplication underJta;

  abstract DatabaseKind kind();

  /** Statements for the database before any application starts. */
  List<String> setUp() {
    return List.of();
  }

  @BeforeAll
  void start() {
    server = kind().start("shop");
    TestDatabase database = ShopApplication.withTables(server);
    database.execute(setUp().toArray(String[]::new));
    without = new ShopApplication(database, Mode.WITHOUT_ETX, List.of());
    with = new ShopApplication(database, Mode.ONE_DATABASE, List.of());
    underJta = new ShopApplication(database, Mode.TWO_DATABASES, List.of());
  }

  @AfterAll
  void stop() {
    Stream.of(underJta, with, without).filter(Objects::nonNull).forEach(ShopApplication::close);
    server.close();
  }

  /** Returns the outcome, which is the same in every mode, without open-in-view. */
  Outcome assertSame(Function<Shop, Object> handler, ShopApplication... others) {
    Outcome expected = null;
    for (boolean inView : List.of(true, false)) {
      expected = without.run(inView, handler);
      assertThat(expected.status())
          .as("without Etx: %s", without.controller.thrown)
          .isLessThan(500);
      for (ShopApplication other : others) {
        assertThat(other.run(inView, handler))
            .as(
                "open-in-view %s, JTA %s, thrown %s",
                inView, other == underJta, other.controller.thrown)
            .isEqualTo(expected);
        assertThat(other.controller.runs).hasValue(1);
      }
    }
    return expected;
  }

  @ParameterizedTest
  @EnumSource
  void anOrdinaryHandler(OrdinaryHandlers ordinary) {
    // Where a JTA manager differs from Boot's, it does so outside requests too.
    boolean differsUnderJta =
        ordinary == OrdinaryHandlers.SWALLOWS_A_FAILED_STATEMENT_INSIDE_A_SERVICE
            && kind() == DatabaseKind.POSTGRESQL;
    assertSame(
        ordinary.handler,
        differsUnderJta ? new ShopApplication[] {with} : new ShopApplication[] {with, underJta});
  }

  @ParameterizedTest
  @EnumSource
  void outsideARequest(OrdinaryHandlers ordinary) {
    assertThat(with.runOutsideAttempt(true, ordinary.handler))
        .isEqualTo(without.runOutsideAttempt(true, ordinary.handler));
  }

  @Test
  void oneDatabaseKeepsBootsOwnManager() {
    assertThat(with.context.getBean(PlatformTransactionManager.class))
        .isInstanceOf(JpaTransactionManager.class);
    assertThat(underJta.context.getBean(PlatformTransactionManager.class))
        .isInstanceOf(JtaTransactionManager.class);
  }

  @Test
  void generatedHandlers() {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
      var handler = new GeneratedHandler(seed, kind());
      for (boolean inView : VIEWS) {
        assertThat(with.run(inView, handler))
            .as("seed %d, open-in-view %s", seed, inView)
            .isEqualTo(without.run(inView, handler));
        assertThat(underJta.run(inView, handler))
            .as("seed %d under JTA, open-in-view %s", seed, inView)
            .isEqualTo(underJta.runOutsideAttempt(inView, handler));
      }
    }
  }

  @Test
  void aRefusalUndoesAllOfAGeneratedHandlerButItsIndependentWork() {
    List<List<String>> untouched = without.run(false, shop -> "").tables().subList(0, 4);
    for (int seed = FIRST_SEED; seed < FIRST_SEED + SEEDS / 2; seed++) {
      Function<Shop, Object> handler =
          new GeneratedHandler(seed, kind()).andThen(seen -> HttpStatus.CONFLICT);
      boolean inView = seed % 2 == 0;
      for (ShopApplication application : List.of(with, underJta)) {
        Outcome outcome = application.run(inView, handler);
        assertThat(outcome.status()).as("seed %d", seed).isEqualTo(409);
        assertThat(outcome.tables().subList(0, 4))
            .as("seed %d, JTA %s", seed, application == underJta)
            .isEqualTo(untouched);
      }
    }
  }

  @Test
  void aFormThatValidationRejectsIsNotSaved(CapturedOutput log) {
    for (boolean inView : VIEWS) {
      for (String name : List.of("x", "valid")) {
        Outcome expected = without.send(inView, "/customers/1?name=" + name);
        assertThat(expected.tables().get(0).get(0))
            .startsWith(name.equals("x") ? "1 ada" : "1 valid");
        assertThat(with.send(inView, "/customers/1?name=" + name)).isEqualTo(expected);
        assertThat(underJta.send(inView, "/customers/1?name=" + name)).isEqualTo(expected);
      }
    }
    assertThat(
            log.getOut().split("ShopController#edit changed an entity " + Customer.class.getName()))
        .as("one warning from each application")
        .hasSize(3);
  }

  @Test
  void anEntityThatAnInterceptorLoadedInTheViewIsStillManaged() {
    Function<ShopApplication, Outcome> rename =
        application -> {
          var loaded = new AtomicReference<Customer>();
          application.controller.interceptor = shop -> loaded.set(shop.load(1));
          try {
            return application.run(
                true, shop -> shop.services().call(() -> loaded.get().name = "renamed"));
          } finally {
            application.controller.interceptor = shop -> {};
          }
        };
    assertThat(rename.apply(with))
        .isEqualTo(rename.apply(underJta))
        .isEqualTo(rename.apply(without));
    assertThat(with.tables().get(0)).contains("1 renamed secret 1");
  }

  @Test
  void aListenerLoadsWhatItsEventRefersTo() {
    Outcome outcome =
        assertSame(
            shop ->
                shop.services()
                    .call(
                        () -> {
                          Customer customer = shop.load(1);
                          Runnable listener = () -> shop.note("tags " + customer.tags.size());
                          shop.context().publishEvent(new Services.AfterCommit(listener));
                          return customer.name;
                        }),
            with);
    assertThat(outcome.tables().get(2)).contains("tags 1");
  }

  @Test
  void aBusyRowBehindASavepointGetsTheHandlersOwnAnswer() throws SQLException {
    for (HttpStatus answer : List.of(HttpStatus.CONFLICT, HttpStatus.ACCEPTED)) {
      Function<Shop, Object> handler =
          shop -> {
            try (Connection rival = with.database.connect()) {
              rival.setAutoCommit(false);
              rival.createStatement().execute("SELECT * FROM customer WHERE id = 1 FOR UPDATE");
              if (answer.is2xxSuccessful()) {
                shop.note("before");
              }
              String busy =
                  Shop.caught(
                      () ->
                          shop.services()
                              .run(
                                  () ->
                                      shop.jdbc()
                                          .queryForList(
                                              "SELECT id FROM customer WHERE id = 1 FOR UPDATE NOWAIT")));
              rival.rollback();
              return busy.equals("nothing") ? HttpStatus.OK : answer;
            } catch (SQLException e) {
              throw new IllegalStateException(e);
            }
          };
      assertThat(assertSame(handler, with, underJta).status()).isEqualTo(answer.value());
    }
  }

  @Test
  void aConnectionGoesBackToItsPoolAsItCame() {
    String use =
        switch (kind()) {
          case MARIADB -> "USE tenant";
          case POSTGRESQL -> "SET search_path = tenant";
          default -> "SET SCHEMA tenant";
        };
    Outcome switched =
        with.run(
            false,
            shop -> {
              shop.jdbc().execute(use);
              return shop.note("mine");
            });
    assertThat(switched.tables().get(3)).containsExactly("mine");
    for (int i = 0; i < 3; i++) {
      assertThat(with.run(false, shop -> shop.note("next")).tables().get(2))
          .containsExactly("next", "old");
    }
  }

  @Test
  void independentWorkOnARowOfItsOwnRequestEndsQuicklyAndSaysWhy(CapturedOutput log) {
    for (ShopApplication application : List.of(with, underJta)) {
      Outcome outcome =
          application.run(
              false,
              shop -> {
                shop.services().run(() -> shop.load(1).name = "first");
                shop.services().aside(() -> shop.load(1).name = "second");
                return "";
              });
      assertThat(outcome.status()).isGreaterThanOrEqualTo(500);
      assertThat(outcome.tables().get(0)).contains("1 ada secret 0");
      assertThat(application.controller.thrown)
          .hasStackTraceContaining("its own exactly-once request holds");
    }
    assertThat(log).contains("Let it join the request (REQUIRED)");
  }

  @Test
  void independentWorkThatRefersToARowOfItsOwnRequestSaysWhy() {
    Outcome outcome =
        with.run(
            false,
            shop -> {
              shop.customers().save(new Customer(3, "cyd"));
              shop.services()
                  .aside(
                      () ->
                          shop.jdbc()
                              .update(
                                  "INSERT INTO customer_tags (customer_id, tags) VALUES (3, 'new')"));
              return "";
            });
    assertThat(outcome.status()).isGreaterThanOrEqualTo(500);
    assertThat(with.controller.thrown)
        .hasStackTraceContaining("its own exactly-once request")
        .hasStackTraceContaining("Let it join the request");
  }

  @Test
  void aHigherIsolationAfterAWriteIsRefusedAndNeverIgnored() {
    with.run(
        false,
        shop -> shop.note("first") + shop.services().serializable(() -> shop.note("second")));

    assertThat(with.controller.thrown).hasStackTraceContaining("Call it first");
    assertThat(with.controller.runs).hasValue(1);
    assertThat(with.tables().get(2)).containsExactly("old");
  }
}
