package dev.etx.appserver.internal.existing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.TestDatabase;
import java.io.IOException;
import java.io.StringReader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyManager;
import org.postgresql.core.BaseConnection;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.ConnectionCallback;

class SameOnPostgreSqlTest extends SameAsWithoutEtx {
  @Override
  DatabaseKind kind() {
    return DatabaseKind.POSTGRESQL;
  }

  @Override
  List<String> setUp() {
    return List.of("CREATE TABLE strict (n INT UNIQUE DEFERRABLE INITIALLY DEFERRED)");
  }

  @Test
  void copyThroughTheDriversConnectionIsPartOfTheRequest() {
    Function<Shop, Object> handler =
        shop ->
            List.of(
                shop.onConnection(
                    connection ->
                        copy(new CopyManager(connection.unwrap(BaseConnection.class)), "bare")),
                Shop.caught(
                    () ->
                        shop.services()
                            .run(
                                () -> {
                                  shop.jdbc()
                                      .execute(
                                          (ConnectionCallback<Long>)
                                              connection ->
                                                  copy(
                                                      connection
                                                          .unwrap(PGConnection.class)
                                                          .getCopyAPI(),
                                                      "undone"));
                                  Shop.fail();
                                })));

    assertThat(assertSame(handler, with, underJta).tables().get(2)).containsExactly("bare", "old");
    assertThat(with.run(false, handler.andThen(seen -> HttpStatus.CONFLICT)).tables().get(2))
        .containsExactly("old");
  }

  private static long copy(CopyManager copies, String text) throws SQLException {
    try {
      return copies.copyIn("COPY note FROM STDIN", new StringReader(text + "\n"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void oneServiceCallSendsNoMoreSqlThanOneTransactionDoes() throws Exception {
    Function<Shop, Object> usual =
        shop ->
            shop.services()
                .call(
                    () ->
                        shop.load(1).name =
                            shop.jdbc().queryForObject("SELECT pg_backend_pid()", String.class));
    TestDatabase logged = server.createDatabase("logged");
    ShopApplication.addTables(logged);
    try (Connection admin = logged.connectAsAdmin()) {
      admin.createStatement().execute("ALTER DATABASE logged SET log_statement = 'all'");
    }
    List<List<String>> sent = new ArrayList<>();
    for (String single : List.of("true", "false")) {
      try (var application =
          new ShopApplication(
              logged,
              ShopApplication.Mode.ONE_DATABASE,
              List.of(
                  "etx.single-transaction=" + single,
                  "spring.datasource.hikari.maximum-pool-size=1"))) {
        application.run(false, usual);
        int from = Files.readAllLines(server.log()).size();
        String session = "[" + application.run(false, usual).body() + "] LOG:";
        sent.add(
            Files.readAllLines(server.log()).stream()
                .skip(from)
                .filter(line -> line.contains(session))
                .map(
                    line ->
                        line.replaceAll(".*LOG: +[^:]*: *(\\w*).*", "$1").toUpperCase(Locale.ROOT))
                .filter(verb -> !verb.isEmpty())
                .toList());
      }
    }

    assertThat(sent.get(1))
        .contains("BEGIN", "UPDATE", "COMMIT")
        .doesNotContain("SAVEPOINT")
        .isEqualTo(sent.get(0));
  }

  @Test
  void aDeferredConstraintFailsTheServiceThatBrokeIt() {
    Function<Shop, Object> handler =
        shop ->
            shop.note("kept")
                + Shop.caught(
                    () ->
                        shop.services()
                            .run(() -> shop.jdbc().update("INSERT INTO strict VALUES (1), (1)")));

    assertThat(assertSame(handler, with).body()).isEqualTo("1DuplicateKeyException");
  }

  @Test
  void aLocalSettingEndsWithItsServiceAlsoWhenParametersNameIt() {
    String read = "SELECT coalesce(current_setting('app.tenant', true), '')";
    Function<Shop, Object> handler =
        shop ->
            List.of(
                shop.services()
                    .call(
                        () -> {
                          shop.note("first");
                          shop.jdbc()
                              .queryForList(
                                  "SELECT set_config(?, ?, ?)", "app.tenant", "acme", true);
                          return shop.jdbc().queryForObject(read, String.class);
                        }),
                shop.jdbc().queryForObject(read, String.class));

    assertThat(assertSame(handler, with, underJta).body()).isEqualTo("[acme, ]");
  }

  @Test
  void aQueryThatWritesThroughAFunctionSurvivesALaterRollbackAndNotARefusal() {
    with.database.execute(
        "CREATE FUNCTION \"add note\"(t TEXT) RETURNS INT AS 'INSERT INTO note VALUES (t) RETURNING 1' LANGUAGE SQL");
    Function<Shop, Object> handler =
        shop ->
            shop.jdbc().queryForList("SELECT \"add note\"('hidden')")
                + Shop.caught(() -> shop.services().run(() -> shop.note("old")));

    assertThat(assertSame(handler, with, underJta).tables().get(2))
        .containsExactly("hidden", "old");
    assertThat(with.run(false, handler.andThen(seen -> HttpStatus.CONFLICT)).tables().get(2))
        .containsExactly("old");
  }
}
