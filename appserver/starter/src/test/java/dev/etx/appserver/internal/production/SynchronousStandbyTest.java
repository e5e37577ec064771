package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Bank.WEST;
import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.appserver.internal.production.Checks.never;
import static dev.etx.appserver.internal.production.Client.COMMITTED;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.ReplicatedPair;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * While its synchronous standby is down, a primary's commits wait. One whose wait is ended becomes
 * visible, and a promotion of the standby takes it back.
 */
@Tag("full")
class SynchronousStandbyTest {
  /** Long enough for a retry to meet a commit that the first send left behind. */
  private static final Duration RETRYING = Duration.ofSeconds(3);

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "MARIADB"})
  void noPaymentIsAnsweredUntilTheStandbyHasIt(DatabaseKind kind) {
    try (var pair = SharedDatabases.newPair(kind, EAST, WEST)) {
      var bank = new Bank(pair.database(EAST), pair.database(WEST));
      Account homeOnly = bank.open();
      Account transfer = bank.open();
      try (var server = start(bank)) {
        var client = new Client(server);
        pair.stopStandby();
        assertNoAnswer(
            pair,
            List.of(
                () -> client.pay(homeOnly, EAST),
                () -> client.outcome(homeOnly),
                () -> client.pay(transfer)));

        failOver(pair);
        assertPaid(client, homeOnly, EAST);
        assertThat(homeOnly.balances()).containsExactly(1, 0);
        assertPaid(client, transfer);
        assertThat(transfer.balances()).containsExactly(1, 1);
      }
    }
  }

  /** The database then reports success: PostgreSQL with a warning, and MariaDB with none. */
  @ParameterizedTest
  @CsvSource({
    "POSTGRESQL, SET client_min_messages = notice",
    "POSTGRESQL, SET client_min_messages = error",
    "MARIADB, DO 0"
  })
  void aCommitWhoseWaitIsCancelledIsAnsweredOnlyWhenTheStandbyIsBack(
      DatabaseKind kind, String firstStatement) {
    try (var pair = SharedDatabases.newPair(kind, EAST)) {
      Account account = new Bank(pair.database(EAST)).open();
      try (var server = start(account.bank())) {
        var client = new Client(server);
        Runnable work =
            () -> {
              Bank.jdbc(server, EAST).sql(firstStatement).update();
              account.deposit(server);
            };
        pair.stopStandby();

        Optional<String> answer = cancellingWaits(pair, () -> client.send(account, work));

        assertThat(account.balances()).as("what the primary shows").containsExactly(1);
        assertThat(answer).as("the answer").isEmpty();
        assertThat(cancellingWaits(pair, () -> client.cancel(account)))
            .as("the answer to a cancel")
            .isEmpty();

        pair.startStandby();
        assertPaid(client, account);
        failOver(pair);
        assertThat(account.balances()).containsExactly(1);
      }
    }
  }

  /**
   * West's prepare is visible and not durable, so nothing may commit in east on its strength.
   * MariaDB's prepare does not even wait for its replica.
   */
  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "MARIADB"})
  void aTransferCommitsNowhereWhileWestsStandbyLacksItsPrepare(DatabaseKind kind) {
    try (var pair = SharedDatabases.newPair(kind, WEST)) {
      var bank = new Bank(SharedDatabases.of(POSTGRESQL), pair.database(WEST));
      Account account = bank.open();
      try (var server = start(bank)) {
        var client = new Client(server);
        pair.stopStandby();

        Optional<String> answer = cancellingWaits(pair, () -> client.pay(account));
        failOver(pair);

        eventually("west's branch is settled", account::isFree);
        assertThat(account.balances()).containsExactly(0, 0);
        assertThat(answer).as("the answer").isEmpty();
        assertPaid(client, account);
        assertThat(account.balances()).containsExactly(1, 1);
      }
    }
  }

  private static Application start(Bank bank) {
    var builder =
        bank.server()
            .with("etx.lock-timeout", "1s")
            .with("etx.network-timeout", "2s")
            .with("etx.wait-timeout", "2s")
            .with("etx.queue-timeout", "1s");
    Application server = WebApplication.start(builder).awaitReady();
    assertPaid(new Client(server), bank.open());
    return server;
  }

  /** Makes each call, ends the sessions that are left waiting, and goes on retrying. */
  private static void assertNoAnswer(ReplicatedPair pair, List<Supplier<Optional<String>>> calls) {
    BooleanSupplier anyAnswer =
        () ->
            calls.stream().map(Client::inBackground).toList().stream()
                .anyMatch(answer -> answer.join().isPresent());
    assertThat(anyAnswer.getAsBoolean()).as("a first send is answered").isFalse();
    pair.endWaitingSessions();
    never("a retry is answered while the standby is down", RETRYING, anyAnswer);
  }

  /** Makes a call while an administrator cancels every wait for the standby. */
  private static <T> T cancellingWaits(ReplicatedPair pair, Supplier<T> call) {
    CompletableFuture<T> answer = Client.inBackground(call);
    eventually(
        "the call ends",
        () -> {
          pair.cancelWaits();
          return answer.isDone();
        });
    return answer.join();
  }

  private static void failOver(ReplicatedPair pair) {
    pair.primary().kill();
    pair.promote();
  }

  private static void assertPaid(Client client, Account account, String... databases) {
    eventually("the payment is answered", () -> client.pay(account, databases).isPresent());
    assertThat(client.outcome(account)).contains(COMMITTED);
  }
}
