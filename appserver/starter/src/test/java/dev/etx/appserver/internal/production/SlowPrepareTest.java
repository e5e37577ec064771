package dev.etx.appserver.internal.production;

import static dev.etx.testbed.internal.database.DatabaseKind.H2;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Workspace;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("full")
class SlowPrepareTest {
  @AutoClose private final Workspace workspace = Workspace.temporary();

  /** A cluster of three and a lone server, at once since each waits seven seconds. */
  @Test
  void aPrepareOfSevenSecondsCommitsWithOneRunOfTheHandler() {
    TestDatabase west = SharedDatabases.empty(POSTGRESQL);
    var bank = new Bank(SharedDatabases.of(POSTGRESQL), west);
    var lonely = new Bank(SharedDatabases.of(H2), west);
    west.execute(
        "CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql"
            + " AS 'BEGIN PERFORM pg_sleep(7); RETURN NULL; END'",
        "CREATE CONSTRAINT TRIGGER slow AFTER UPDATE ON account INITIALLY DEFERRED"
            + " FOR EACH ROW EXECUTE FUNCTION dawdle()");
    List<Application.Builder> members = bank.members(workspace, "a", "b", "c");
    try (var a = members.get(0).start();
        var b = members.get(1).start();
        var c = members.get(2).start();
        var alone = lonely.server().start()) {
      Stream.of(a, b, c, alone).forEach(Application::awaitReady);
      Stream.of(pay(a, bank.open()), pay(alone, lonely.open()))
          .toList()
          .forEach(payment -> assertThat(payment.join()).isEqualTo(new Payment(1, List.of(1, 1))));
    }
  }

  private record Payment(int runs, List<Integer> balances) {}

  private static CompletableFuture<Payment> pay(Application server, Account account) {
    var runs = new AtomicInteger();
    Runnable handler =
        () -> {
          runs.incrementAndGet();
          account.deposit(server);
        };
    return Client.inBackground(
        () -> {
          Throwable thrown = catchThrowable(() -> server.once().execute(account.id(), handler));
          assertThat(thrown).as("the failure after %s runs", runs).isNull();
          return new Payment(runs.get(), account.balances());
        });
  }
}
