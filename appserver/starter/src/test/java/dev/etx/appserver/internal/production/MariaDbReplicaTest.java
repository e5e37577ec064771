package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Bank.WEST;
import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.testbed.internal.database.DatabaseKind.MARIADB;
import static dev.etx.testbed.internal.database.ReplicationMode.SYNCHRONOUS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.TestDatabase;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * By default MariaDB sends its replicas a statement's text. Inside a compound statement it cuts
 * that text at a zero byte, and the replica stops on the syntax error.
 */
@Tag("full")
class MariaDbReplicaTest {
  /** One request id in sixteen has a zero byte. */
  private static final int PAYMENTS = 100;

  @Test
  void aReplicaGetsEveryPaymentAndReplaysItsAnswerOncePromoted() {
    try (var pair = MARIADB.setup().startWithStandby(SYNCHRONOUS, EAST, WEST)) {
      var bank = new Bank(pair.database(EAST), pair.database(WEST));
      Account account = bank.open();
      try (var server = bank.server().start().awaitReady()) {
        payUnderManyKeys(server, account);
      }
      TestDatabase replica = pair.standby().database(EAST);
      eventually(
          "the replica has every payment",
          () -> replica.query("SELECT balance FROM account").contains(Integer.toString(PAYMENTS)));

      pair.primary().kill();
      pair.promote();
      try (var server = bank.server().start().awaitReady()) {
        payUnderManyKeys(server, account);
      }
      assertThat(account.balances()).containsExactly(PAYMENTS, PAYMENTS / 2);
    }
  }

  private static void payUnderManyKeys(Application server, Account account) {
    for (int i = 0; i < PAYMENTS; i++) {
      String key = "key-" + i;
      String[] databases = i % 2 == 0 ? new String[] {EAST} : new String[] {EAST, WEST};
      Supplier<String> work =
          () -> {
            account.deposit(server, databases);
            return "paid under " + key;
          };
      assertThat(server.once().execute(key, String.class, work)).isEqualTo("paid under " + key);
    }
  }
}
