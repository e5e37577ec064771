package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Bank.WEST;
import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.appserver.internal.production.Client.CANCELLED;
import static dev.etx.testbed.internal.database.DatabaseKind.MARIADB;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.database.DatabaseServer;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.transaction.annotation.Propagation;

/**
 * With its binary log on, MariaDB can bring back an acknowledged one-phase XA commit as prepared.
 */
@Tag("full")
class BinaryLogCrashTest {
  @AutoClose
  private static final DatabaseServer MARIA =
      MARIADB.start(Map.of("log-bin", "binlog", "sync-binlog", "1"), "east", "west");

  private final Bank bank = new Bank(MARIA.database("east"), MARIA.database("west"));
  private final Account account = bank.open();

  @Test
  void aHomeOnlyPaymentSurvivesACrashAndReplays() {
    try (var server = bank.server().start().awaitReady()) {
      account.pay(server, EAST);
      crash();
      assertThat(account.balances()).containsExactly(1, 0);
      eventually("the payment replays", () -> account.tryToPay(server, EAST));
      assertThat(account.balances()).containsExactly(1, 0);
    }
  }

  @Test
  void aPaymentInTheOnlyDatabaseSurvivesACrash() {
    Account only = new Bank(MARIA.database("east")).open();
    try (var server = only.bank().server().start().awaitReady()) {
      only.pay(server);
      crash();
      assertThat(only.balances()).containsExactly(1);
    }
  }

  @Test
  void aPlainTransactionInOneOfTwoDatabasesSurvivesACrash() {
    try (var server = bank.server().start().awaitReady()) {
      server.in(Propagation.REQUIRED, () -> account.deposit(server, WEST));
      crash();
      assertThat(account.balances()).containsExactly(0, 1);
    }
  }

  @Test
  void aPaymentInBothDatabasesSurvivesACrashAndReplays() {
    try (var server = bank.server().start().awaitReady()) {
      account.pay(server);
      crash();
      assertThat(account.balances()).containsExactly(1, 1);
      eventually("the payment replays", () -> account.tryToPay(server));
      assertThat(account.balances()).containsExactly(1, 1);
    }
  }

  @Test
  void aCancelSurvivesACrash() {
    try (var server = WebApplication.start(bank.server()).awaitReady()) {
      var client = new Client(server);
      assertThat(client.cancel(account)).contains(CANCELLED);
      crash();
      eventually("the key has an answer", () -> client.pay(account).isPresent());
      assertThat(client.outcome(account)).contains(CANCELLED);
      assertThat(account.balances()).containsExactly(0, 0);
    }
  }

  private static void crash() {
    MARIA.restart();
    eventually("no branch is in doubt", () -> MARIA.database("east").preparedBranches().isEmpty());
  }
}
