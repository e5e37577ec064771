package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Bank.WEST;
import static dev.etx.appserver.internal.production.Checks.refusal;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A managed service may run with fsync off and be durable by other means. */
@Tag("full")
class AssumeDurableTest {
  @AutoClose
  private static final DatabaseServer MANAGED =
      POSTGRESQL.start(Map.of("fsync", "off"), "east", "west");

  @Test
  void theNamedDatabaseMayRunWithoutFsync() {
    var bank = new Bank(SharedDatabases.of(POSTGRESQL), MANAGED.database("west"));
    assertThat(refusal(bank.server())).contains(Bank.url(WEST), "fsync", "etx.assume-durable");

    try (var server = bank.server().with("etx.assume-durable", WEST).start().awaitReady()) {
      Account account = bank.open();
      account.pay(server);
      assertThat(account.balances()).containsExactly(1, 1);
    }
  }

  @Test
  void theOtherDatabasesAreStillChecked() {
    var bank = new Bank(MANAGED.database("east"), MANAGED.database("west"));
    assertThat(refusal(bank.server().with("etx.assume-durable", EAST)))
        .contains(Bank.url(WEST), "fsync");
    bank.server().with("etx.assume-durable", "east,west").start().awaitReady().close();
  }

  @Test
  void springsOwnDataSourceIsCalledDefault() {
    TestDatabase database = MANAGED.database("east");
    var builder =
        new Application.Builder()
            .with("etx.cluster", UUID.randomUUID())
            .with("etx.assume-durable", "default")
            .with("spring.datasource.url", database.url())
            .with("spring.datasource.username", database.user())
            .with("spring.datasource.password", database.password());
    try (var server = builder.start().awaitReady()) {
      assertThat(server.once().execute("k", String.class, () -> "stored")).isEqualTo("stored");
    }
  }

  @Test
  void aNameThatIsNoDatabaseIsRefused() {
    var bank = new Bank(SharedDatabases.of(POSTGRESQL));
    assertThat(refusal(bank.server().with("etx.assume-durable", "wets")))
        .contains("etx.assume-durable", "wets");
  }
}
