package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Admin.asAdmin;
import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Bank.WEST;
import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.testbed.internal.database.DatabaseKind.MARIADB;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.TestDatabase;
import java.util.List;
import java.util.UUID;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.annotation.Propagation;

/** Handlers that take on a tenant's role, which has rights on the accounts and on nothing else. */
class RoleSwitchTest {
  private static final String TENANT = SharedDatabases.newName();
  private static final Bank BANK =
      new Bank(SharedDatabases.empty(POSTGRESQL), SharedDatabases.empty(POSTGRESQL));

  @BeforeAll
  static void createTenant() {
    TestDatabase east = BANK.database(EAST);
    asAdmin(east, "CREATE ROLE " + TENANT, "GRANT " + TENANT + " TO " + east.user());
    for (String name : BANK.names()) {
      BANK.database(name).execute("GRANT SELECT, UPDATE ON account TO " + TENANT);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"SET LOCAL ROLE %s", "SET ROLE %s", "SELECT set_config('role', '%s', false)"})
  void workUnderAnotherRoleCommitsAndTheNextRequestHasTheLoginsRole(String switchRole) {
    try (var server = BANK.server(1).start().awaitReady()) {
      for (List<String> databases : List.of(List.of(EAST), List.of(EAST, WEST))) {
        Account account = BANK.open();
        server
            .once()
            .execute(account.id(), () -> depositAsTenant(server, account, switchRole, databases));
        assertThat(account.balances()).containsExactly(1, databases.size() - 1);
        assertLoginsRole(server);
      }
      Account account = BANK.open();
      server.in(
          Propagation.REQUIRED, () -> depositAsTenant(server, account, switchRole, BANK.names()));
      assertThat(account.balances()).containsExactly(1, 1);
      assertLoginsRole(server);
    }
  }

  @Test
  void bothBranchesCommitWhenTheRoleMayWriteReceipts() {
    var bank = new Bank(SharedDatabases.of(POSTGRESQL), SharedDatabases.empty(POSTGRESQL));
    Account account = bank.open();
    try (var server = bank.server().start().awaitReady()) {
      bank.database(WEST).execute("GRANT ALL ON ALL TABLES IN SCHEMA public TO " + TENANT);
      Runnable work =
          () -> {
            execute(server, WEST, "SET LOCAL ROLE " + TENANT);
            account.deposit(server);
          };
      Throwable thrown = catchThrowable(() -> server.once().execute(account.id(), work));
      assertThat(account.balances()).containsExactly(1, 1);
      assertThat(thrown).isNull();
    }
  }

  @Test
  void aBranchThatAnOlderServerPreparedUnderTheRoleIsFinished() {
    var bank = new Bank(SharedDatabases.of(POSTGRESQL), SharedDatabases.empty(POSTGRESQL));
    TestDatabase west = bank.database(WEST);
    Account account = bank.open();
    west.execute("GRANT SELECT, UPDATE ON account TO " + TENANT);
    FrozenServer.halfCommitted(account, WEST, bank.server()).close();
    String branch = west.preparedBranches().get(0);
    // Takes the branch's work back, and prepares it again as the tenant.
    west.execute(
        "COMMIT PREPARED '" + branch + "'",
        "CREATE TABLE saved AS TABLE etx_receipt",
        "DELETE FROM etx_receipt",
        "UPDATE account SET balance = 0",
        "BEGIN",
        "INSERT INTO etx_receipt TABLE saved",
        "SET LOCAL ROLE " + TENANT,
        account.depositSql(),
        "PREPARE TRANSACTION '" + branch + "'");

    try (var server = bank.server().start()) {
      eventually("the branch is finished", () -> west.preparedBranches().isEmpty());
      account.pay(server.awaitReady());
      assertThat(account.balances()).containsExactly(1, 1);
    }
  }

  @Test
  @Tag("full")
  void aRoleSetOnMariaDbDoesNotReachTheNextRequest() {
    TestDatabase east = SharedDatabases.empty(MARIADB);
    var bank = new Bank(east, SharedDatabases.of(MARIADB));
    asAdmin(east, "CREATE ROLE " + TENANT, "GRANT " + TENANT + " TO " + east.user());
    try (var server = bank.server(1).start().awaitReady()) {
      for (List<String> databases : List.of(List.of(EAST), List.of(EAST, WEST))) {
        Account account = bank.open();
        server
            .once()
            .execute(
                account.id(), () -> depositAsTenant(server, account, "SET ROLE %s", databases));
        assertThat(account.balances()).containsExactly(1, databases.size() - 1);
        assertThat(nextRequestReads(server, "COALESCE(CURRENT_ROLE, 'none')")).containsOnly("none");
      }
    }
  }

  @Test
  @Tag("full")
  void aMariaDbLoginWhoseRightsComeFromItsDefaultRoleGetsThatRoleBack() {
    TestDatabase east = SharedDatabases.empty(MARIADB);
    Account account = new Bank(east).open();
    String login = SharedDatabases.newName();
    String owner = SharedDatabases.newName();
    String tenant = SharedDatabases.newName();
    asAdmin(
        east,
        "CREATE USER " + login + " IDENTIFIED BY '" + east.password() + "'",
        "CREATE ROLE " + owner + ", " + tenant,
        "GRANT ALL ON " + east.name() + ".* TO " + owner,
        "GRANT SELECT, UPDATE ON account TO " + tenant,
        "GRANT " + owner + " TO " + login,
        "GRANT " + tenant + " TO " + login,
        "SET DEFAULT ROLE " + owner + " FOR " + login);
    var builder = account.bank().server(1).with("etx.databases.east.username", login);
    try (var server = builder.start().awaitReady()) {
      Runnable work = () -> depositAsTenant(server, account, "SET ROLE " + tenant, List.of(EAST));
      server.once().execute(account.id(), work);
      assertThat(account.balances()).containsExactly(1);
      Supplier<String> role = () -> read(server, EAST, "CURRENT_ROLE");
      assertThat(server.once().execute("next", String.class, role)).isEqualTo(owner);
    }
  }

  private static void depositAsTenant(
      Application server, Account account, String switchRole, List<String> databases) {
    for (String name : databases) {
      execute(server, name, switchRole.formatted(TENANT));
      account.deposit(server, name);
    }
  }

  private static void execute(Application server, String database, String sql) {
    new JdbcTemplate(server.context().getBean(database, DataSource.class)).execute(sql);
  }

  private static void assertLoginsRole(Application server) {
    assertThat(nextRequestReads(server, "current_user")).containsOnly(BANK.database(EAST).user());
  }

  private static String[] nextRequestReads(Application server, String value) {
    return server
        .once()
        .execute(
            UUID.randomUUID().toString(),
            String[].class,
            () -> new String[] {read(server, EAST, value), read(server, WEST, value)});
  }

  private static String read(Application server, String database, String value) {
    return Bank.jdbc(server, database).sql("SELECT " + value).query(String.class).single();
  }
}
