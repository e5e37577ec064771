package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Admin.asAdmin;
import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Bank.WEST;
import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.appserver.internal.production.Checks.never;
import static dev.etx.appserver.internal.production.Checks.refusal;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.proxy.TcpProxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.datasource.init.ScriptUtils;

/**
 * A URL leads to the wrong database while a branch is in doubt. The receipt that says "commit" is
 * missing there, so a server that believed that database would roll the branch back.
 */
@Tag("full")
class DatabaseIdentityTest {
  /** Several times what a server takes to settle a dead owner's branch. */
  private static final Duration SETTLING = Duration.ofSeconds(2);

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "MARIADB", "H2"})
  void anEmptyOrForeignWestIsRefusedByName(DatabaseKind kind) {
    TestDatabase empty = SharedDatabases.empty(kind);
    TestDatabase foreign = SharedDatabases.empty(kind);
    var bank = new Bank(SharedDatabases.empty(POSTGRESQL), SharedDatabases.of(kind));
    new Bank(bank.cluster(), SharedDatabases.empty(POSTGRESQL), foreign).useOnce();
    Account account = bank.open();
    FrozenServer.halfCommitted(account, EAST, bank.server()).close();

    for (TestDatabase wrong : List.of(empty, foreign)) {
      assertRefused(account, WEST, leading(bank.server(), WEST, wrong));
    }
    assertFinishedBy(bank.server(), account);
  }

  @Test
  void anEmptyHomeIsRefusedByName() {
    Bank bank = newBank();
    Account account = bank.open();
    FrozenServer.halfCommitted(account, WEST, bank.server()).close();

    assertRefused(account, EAST, leading(bank.server(), EAST, SharedDatabases.empty(POSTGRESQL)));
    assertFinishedBy(bank.server(), account);
  }

  @Test
  void anEmptyWestIsRefusedWhenTheTablesComeFromAMigration() throws SQLException {
    Bank bank = newBank();
    TestDatabase empty = SharedDatabases.empty(POSTGRESQL);
    for (TestDatabase database : List.of(bank.database(EAST), bank.database(WEST), empty)) {
      try (Connection connection = database.connect()) {
        var script = new ClassPathResource("META-INF/etx/schema-postgresql.sql");
        ScriptUtils.executeSqlScript(connection, script);
      }
    }
    Supplier<Application.Builder> server = () -> bank.server().with("etx.create-tables", false);
    Account account = bank.open();
    FrozenServer.halfCommitted(account, EAST, server.get()).close();

    assertRefused(account, WEST, leading(server.get(), WEST, empty));
    assertFinishedBy(server.get(), account);
  }

  @ParameterizedTest
  @ValueSource(strings = {EAST, WEST})
  void anEmptyWestSettlesNothingWhenADatabaseComesUpAfterTheServer(String late) {
    Bank bank = newBank();
    Account account = bank.open();
    FrozenServer.halfCommitted(account, EAST, bank.server()).close();
    var wrong = new Bank(bank.cluster(), bank.database(EAST), SharedDatabases.empty(POSTGRESQL));

    try (var proxy = TcpProxy.to(wrong.database(late).server().port())) {
      proxy.cut();
      String url = wrong.database(late).urlThrough(proxy.port());
      try (var server = wrong.server().with(Bank.url(late), url).start()) {
        proxy.heal();
        never("the branch is settled", SETTLING, account::isFree);
        assertHealthBlamesWest(server);
      }
    }
    assertFinishedBy(bank.server(), account);
  }

  @Test
  void aWestThatIsReplacedUnderARunningServerIsNotAdopted() {
    Bank bank = newBank();
    TestDatabase west = bank.database(WEST);
    try (var server = bank.server().start().awaitReady()) {
      Account account = bank.open();
      account.pay(server);
      asAdmin(bank.database(EAST), "DROP DATABASE " + west.name() + " WITH (FORCE)");
      eventually("the server misses west", () -> !server.isReady());
      asAdmin(bank.database(EAST), "CREATE DATABASE " + west.name() + " OWNER " + west.user());

      never("the server is ready", SETTLING, server::isReady);
      assertHealthBlamesWest(server);
    }
  }

  private static Bank newBank() {
    return new Bank(SharedDatabases.empty(POSTGRESQL), SharedDatabases.empty(POSTGRESQL));
  }

  private static Application.Builder leading(
      Application.Builder server, String name, TestDatabase wrong) {
    return server
        .with(Bank.url(name), wrong.url())
        .with("etx.databases." + name + ".password", wrong.password());
  }

  private static void assertRefused(Account inDoubt, String name, Application.Builder server) {
    assertThat(refusal(server)).contains(Bank.url(name));
    assertThat(inDoubt.isFree()).as("the branch is settled").isFalse();
  }

  private static void assertHealthBlamesWest(Application server) {
    eventually(
        "health names west's URL",
        () -> server.healthDetails().toString().contains(Bank.url(WEST)));
    assertThat(server.isReady()).isFalse();
  }

  private static void assertFinishedBy(Application.Builder rightServer, Account inDoubt) {
    try (var server = rightServer.start()) {
      eventually("the branch is settled", inDoubt::isFree);
      inDoubt.pay(server.awaitReady());
      assertThat(inDoubt.balances()).containsExactly(1, 1);
    }
  }
}
