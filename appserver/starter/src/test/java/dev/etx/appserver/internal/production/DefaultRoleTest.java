package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Admin.asAdmin;
import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.TestDatabase;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A session belongs to its login, and the login's default role has no right to end it. */
@Tag("full")
class DefaultRoleTest {
  @Test
  void aFrozenServerIsFencedThoughItsLoginHasADefaultRole() {
    var bank = new Bank(SharedDatabases.empty(POSTGRESQL), SharedDatabases.empty(POSTGRESQL));
    TestDatabase east = bank.database(EAST);
    String login = SharedDatabases.newName();
    asAdmin(
        east,
        "CREATE ROLE %s LOGIN PASSWORD '%s' IN ROLE %s"
            .formatted(login, east.password(), east.user()),
        "ALTER ROLE " + login + " SET role = " + east.user());
    Supplier<Application.Builder> builder =
        () ->
            bank.server()
                .with("etx.databases.east.username", login)
                .with("etx.databases.west.username", login);
    Account account = bank.open();

    FrozenServer frozen = FrozenServer.halfPrepared(account, builder.get());
    try (frozen;
        var server = builder.get().start()) {
      eventually("the frozen server's rows are free", account::isFree);
      assertThat(account.balances()).containsExactly(0, 0);
      eventually("a retry is answered", () -> account.tryToPay(server));
      assertThat(account.balances()).containsExactly(1, 1);
    }
  }
}
