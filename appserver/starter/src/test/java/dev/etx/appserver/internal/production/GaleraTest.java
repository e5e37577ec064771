package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Bank.WEST;
import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.appserver.internal.production.Checks.refusal;
import static dev.etx.testbed.internal.database.DatabaseKind.MARIADB;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.WorkFailedException;
import dev.etx.testbed.internal.database.DatabaseServer;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Galera has no XA. */
@Tag("full")
class GaleraTest {
  @AutoClose private static final DatabaseServer NODE = MARIADB.setup().galera().start(EAST, WEST);

  private final Bank bank = new Bank(NODE.database(EAST));
  private final Account account = bank.open();

  @Test
  void oneDatabasePaysOnceThroughTwoServersAndACrash() {
    try (var one = bank.server().start().awaitReady();
        var two = bank.server().start().awaitReady()) {
      account.payThroughAllAtOnce(one, two);
      assertThat(account.balances()).containsExactly(1);

      NODE.restart();
      assertThat(account.balances()).containsExactly(1);
      eventually("the payment replays", () -> account.tryToPay(two));
      assertThat(account.balances()).containsExactly(1);
    }
  }

  /** XA would have refused the second statement, which commits what came before it. */
  @ParameterizedTest
  @ValueSource(strings = {"SELECT missing FROM account", "CREATE TABLE extra (id INT PRIMARY KEY)"})
  void workThatFailsLeavesNothing(String statement) {
    try (var server = bank.server().start().awaitReady()) {
      Runnable work =
          () -> {
            account.deposit(server);
            Bank.jdbc(server, EAST).sql(statement).update();
          };
      assertThatThrownBy(() -> server.once().execute(account.id(), work))
          .isInstanceOf(WorkFailedException.class);
      assertThat(account.balances()).containsExactly(0);
    }
  }

  @Test
  void withTwoDatabasesStartUpSaysWhyNot() {
    var two = new Bank(SharedDatabases.of(POSTGRESQL), NODE.database(WEST));
    assertThat(refusal(two.server())).contains(Bank.url(WEST), "Galera", "cannot prepare");
  }
}
