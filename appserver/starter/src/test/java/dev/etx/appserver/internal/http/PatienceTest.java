package dev.etx.appserver.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.http.fixture.Call;
import dev.etx.appserver.internal.http.fixture.Effects;
import dev.etx.appserver.internal.http.fixture.Reply;
import dev.etx.appserver.internal.http.fixture.Server;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.process.Await;
import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Answers that tell the client to come back. */
class PatienceTest {
  @Test
  void slowTwinAndDeadDatabaseBothAskForARetry() throws SQLException {
    try (DatabaseServer databases = DatabaseKind.H2.start("east", "west");
        Server server =
            Server.withoutSecurity(
                databases, List.of("etx.wait-timeout=1s", "etx.http.retry-after=3"))) {
      Call slow = server.post("/orders");
      var gate = server.bean(Effects.class).hold(slow);
      var first = slow.sendAsync();
      Await.until("the handler to start", () -> server.runs(slow) == 1);
      Reply twin = slow.send();
      gate.complete(null);
      assertThat(twin.assertProblem(409, "still-running", null).header("Retry-After"))
          .isEqualTo("3");
      first.join();
      Await.until("the stored answer", () -> slow.send().status() == 201);
      assertThat(server.effects(slow)).isEqualTo(1);

      databases.kill();
      Call call = server.post("/orders");
      for (Reply reply : List.of(call.send(), call.outcome(), call.cancel())) {
        assertThat(reply.assertProblem(503, "unavailable", null).header("Retry-After"))
            .isEqualTo("3");
      }
    }
  }
}
