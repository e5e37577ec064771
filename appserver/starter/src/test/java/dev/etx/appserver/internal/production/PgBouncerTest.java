package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Bank.WEST;
import static dev.etx.appserver.internal.production.Checks.refusal;
import static dev.etx.appserver.internal.production.Checks.warnings;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.PgBouncer;
import dev.etx.testbed.internal.database.PgBouncer.PoolMode;
import dev.etx.testbed.internal.database.TestDatabase;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** In transaction mode a connection has no session of its own, and fences rest on sessions. */
@Tag("full")
@ExtendWith(OutputCaptureExtension.class)
class PgBouncerTest {
  private final TestDatabase east = SharedDatabases.empty(POSTGRESQL);

  @Test
  void oneDatabaseInTransactionModePaysOnceWithNoWarning(CapturedOutput output) {
    try (var bouncer = PgBouncer.start(east.server(), PoolMode.TRANSACTION)) {
      var bank = new Bank(bouncer.database(east.name()));
      try (var one = bank.server().start().awaitReady();
          var two = bank.server().start().awaitReady()) {
        assertPaysOnce(bank, one, two);
        assertThat(warnings(output)).noneMatch(line -> line.contains("pooler"));
      }
    }
  }

  @Test
  void twoDatabasesInTransactionModeAreRefused() {
    TestDatabase west = SharedDatabases.empty(POSTGRESQL);
    try (var bouncer = PgBouncer.start(west.server(), PoolMode.TRANSACTION)) {
      var bank = new Bank(east, bouncer.database(west.name()));
      assertThat(refusal(bank.server())).contains(Bank.url(WEST), "pooler", "session mode");
    }
  }

  @Test
  void twoPhasesOnOneDatabaseServeWithAWarning(CapturedOutput log) {
    try (var bouncer = PgBouncer.start(east.server(), PoolMode.TRANSACTION)) {
      var bank = new Bank(bouncer.database(east.name()));
      Account account = bank.open();
      try (Application server = bank.server().with("etx.one-phase", false).start()) {
        account.payThroughAllAtOnce(server);
      }
      assertThat(account.balances()).containsExactly(1);
      assertThat(log).contains("is behind a pooler");
    }
  }

  /** The driver names its statements, and the next session has that name already, or lacks it. */
  @Test
  void aPoolerThatLosesTheDriversStatementsIsNamed() {
    try (var bouncer = PgBouncer.start(east.server(), PoolMode.TRANSACTION)) {
      var bank = new Bank(bouncer.database(east.name()));
      String url = bank.database(EAST).url().replace("prepareThreshold=0", "prepareThreshold=1");
      catchThrowable(() -> bank.server().with(Bank.url(EAST), url).start().close());

      assertThat(refusal(bank.server().with(Bank.url(EAST), url)))
          .contains("pooler", "prepareThreshold=0");
    }
  }

  @Test
  void twoDatabasesInSessionModePayOnceWithNoWarning(CapturedOutput output) {
    TestDatabase west = SharedDatabases.empty(POSTGRESQL);
    try (var bouncer = PgBouncer.start(east.server(), PoolMode.SESSION)) {
      var bank = new Bank(bouncer.database(east.name()), bouncer.database(west.name()));
      try (var server = bank.server().start().awaitReady()) {
        assertPaysOnce(bank, server, server);
        assertThat(warnings(output)).noneMatch(line -> line.contains("pooler"));
      }
    }
  }

  private static void assertPaysOnce(Bank bank, Application... servers) {
    for (int i = 0; i < 10; i++) {
      Account account = bank.open();
      account.payThroughAllAtOnce(servers);
      assertThat(account.balances()).containsOnly(1);
    }
  }
}
