package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.appserver.internal.production.Checks.never;
import static dev.etx.appserver.internal.production.Checks.warnings;
import static dev.etx.testbed.internal.database.DatabaseKind.H2;
import static dev.etx.testbed.internal.database.DatabaseKind.MARIADB;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Replicas that disagree on etx.retention, as they do while a new value is rolled out. */
@Tag("full")
@ExtendWith(OutputCaptureExtension.class)
class MixedRetentionTest {
  private static final String SHORT = "3s";

  private final List<Application> started = new ArrayList<>();

  @AfterEach
  void stop() {
    started.forEach(Application::close);
  }

  /** One test for all the databases, since each would wait as long. */
  @Test
  void theLongestRetentionHoldsForKeysStoredWhileItsServerRan(CapturedOutput output) {
    var mixed = new Bank(SharedDatabases.of(POSTGRESQL), SharedDatabases.of(H2));
    Application stayingShort = start(mixed, SHORT);
    start(mixed, "24h");
    List<Rollout> rollouts =
        Stream.of(POSTGRESQL, MARIADB, H2).map(SharedDatabases::of).map(this::rollOut).toList();

    for (Rollout rollout : rollouts) {
      rollout.awaitExpiryOfANewKey();
      for (Account account : rollout.paidMeanwhile()) {
        eventually("the retry is answered", () -> account.tryToPay(rollout.server()));
        assertThat(account.balances()).as("%s", rollout.bank().database(EAST)).containsExactly(1);
      }
    }

    // By now a server that had announced its retention only once would be forgotten.
    Account late = pay(mixed, stayingShort);
    never("the key expires", Duration.ofSeconds(5), () -> !late.hasReceipt());
    assertThat(warnings(output)).anyMatch(line -> line.contains("etx.retention"));
  }

  /** Replaces a server that has the long retention by one that has the short. */
  private Rollout rollOut(TestDatabase database) {
    var bank = new Bank(database);
    try (var before = start(bank, "24h")) {
      Application after = start(bank, SHORT);
      return new Rollout(bank, after, List.of(pay(bank, before), pay(bank, after)));
    }
  }

  private record Rollout(Bank bank, Application server, List<Account> paidMeanwhile) {
    void awaitExpiryOfANewKey() {
      List<Account> paid = new ArrayList<>();
      Await.until(
          "a new key to expire",
          () -> {
            paid.add(pay(bank, server));
            return receipts() < paidMeanwhile.size() + paid.size();
          });
    }

    private int receipts() {
      String query = "SELECT outcome FROM etx_receipt WHERE cluster = '" + bank.cluster() + "'";
      return bank.database(EAST).query(query).size();
    }
  }

  private Application start(Bank bank, String retention) {
    Application server = bank.server().with("etx.retention", retention).start();
    started.add(server);
    return server.awaitReady();
  }

  private static Account pay(Bank bank, Application server) {
    Account account = bank.open();
    eventually("the payment is answered", () -> account.tryToPay(server));
    return account;
  }
}
