package dev.etx.appserver.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.HomeResolver;
import dev.etx.TryAgainException;
import dev.etx.appserver.internal.http.fixture.Call;
import dev.etx.appserver.internal.http.fixture.Reply;
import dev.etx.appserver.internal.http.fixture.Server;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A resolver that looks each authenticated caller up in a table. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class HomesTest {
  private final DatabaseServer databases = DatabaseKind.H2.start("east", "west");
  private Server server;

  static class Directory {
    @Bean
    HomeResolver homes(JdbcClient jdbc) {
      return (caller, key) -> {
        String query = "SELECT home FROM tenant WHERE name = ?";
        String home = (String) jdbc.sql(query).param(caller).query().singleRow().get("home");
        if ("moving".equals(home)) {
          throw new TryAgainException("the tenant is being moved");
        }
        return home;
      };
    }
  }

  @BeforeAll
  void start() {
    databases
        .database("east")
        .execute(
            "CREATE TABLE tenant (name VARCHAR(20) PRIMARY KEY, home VARCHAR(20))",
            "INSERT INTO tenant VALUES ('', 'east'), ('ann', 'west'), ('bob', 'north'),"
                + " ('cat', NULL), ('dan', 'moving')");
    server =
        Server.withSecurity(databases, List.of("spring.main.sources=" + Directory.class.getName()));
  }

  @AfterAll
  void stop() throws SQLException {
    try (databases) {
      server.close();
    }
  }

  @Test
  void principalsNamePicksTheHomeOfTheRequestItsOutcomeAndItsCancel() {
    Call call = server.post("/orders").as("ann", "ROLE_CLERK");
    Reply first = call.send().assertFirst(201, "committed");

    call.send().assertReplayOf(first);
    call.outcome().assertReplayOf(first);
    call.cancel().assertReplayOf(first);
    assertThat(List.of(stored("east", call), stored("west", call))).containsExactly(0, 1);
  }

  @ParameterizedTest
  @CsvSource({
    "bob, 500, no-home",
    "cat, 500, no-home",
    "dan, 503, unavailable",
    "eve, 500, no-home"
  })
  void callerWithoutAHomeIsToldSoAndTheKeyStaysUnused(String caller, int status, String problem) {
    Call call = server.post("/orders").as(caller, "ROLE_CLERK");

    for (Reply reply : List.of(call.send(), call.outcome(), call.cancel())) {
      reply.assertProblem(status, problem, null);
    }
    assertThat(server.runs(call)).isZero();
    assertThat(List.of(stored("east", call), stored("west", call))).containsOnly(0);

    databases.database("east").execute("MERGE INTO tenant VALUES ('" + caller + "', 'west')");
    call.send().assertFirst(201, "committed");
  }

  private int stored(String database, Call call) {
    String query = "SELECT outcome FROM etx_receipt WHERE request_key = '" + call.tag() + "'";
    return databases.database(database).query(query).size();
  }
}
