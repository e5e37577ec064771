package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Bank.EAST;
import static dev.etx.appserver.internal.production.Bank.WEST;
import static dev.etx.appserver.internal.production.Checks.eventually;
import static dev.etx.appserver.internal.production.Checks.eventuallyAll;
import static dev.etx.appserver.internal.production.Checks.refusal;
import static dev.etx.appserver.internal.production.Client.CANCELLED;
import static dev.etx.appserver.internal.production.Client.COMMITTED;
import static dev.etx.testbed.internal.database.DatabaseKind.H2;
import static dev.etx.testbed.internal.database.DatabaseKind.MARIADB;
import static dev.etx.testbed.internal.database.DatabaseKind.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.etx.TryAgainException;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("full")
class AttemptDeadlineTest {
  private final Bank bank =
      new Bank(SharedDatabases.of(POSTGRESQL), SharedDatabases.of(MARIADB), SharedDatabases.of(H2));
  private final List<Stall> stalls = new ArrayList<>();

  @AfterEach
  void release() throws SQLException {
    for (Stall stall : stalls) {
      stall.close();
    }
  }

  /** The stuck handlers fill the pools, and a retry needs a slot, the key and the rows. */
  @Test
  void stuckHandlersLoseTheirRowsKeysAndSlotsAtTheDeadline() throws SQLException {
    stalls.addAll(Stall.everywhere(bank));
    var builder = Stall.patient(bank.server(stalls.size())).with("etx.attempt-timeout", "4s");
    try (var server = WebApplication.start(builder).awaitReady()) {
      bank.open().pay(server);
      List<StuckRequest> stuck =
          stalls.stream().map(stall -> new StuckRequest(server, bank, stall)).toList();
      stalls.forEach(Stall::awaitArrival);

      eventuallyAll("the rows are free", stuck, request -> request.account().isFree());
      var client = new Client(server);
      for (StuckRequest request : stuck) {
        eventually("a retry is answered", () -> client.pay(request.account()).isPresent());
        assertThat(request.account().balances()).as("%s", request).containsOnly(1);
      }
      for (StuckRequest request : stuck) {
        assertThat(request.resume()).as("%s", request).contains(COMMITTED);
        assertThat(request.account().balances()).as("%s", request).containsOnly(1);
      }
    }
  }

  @Test
  void aHandlerThatReturnsAfterItsDeadlineCommitsNothingAndLeavesTheKeyUnused()
      throws SQLException {
    Stall stall = stall();
    Account account = bank.open();
    try (var server = bank.server(1).with("etx.attempt-timeout", "2s").start().awaitReady()) {
      bank.open().pay(server);
      Runnable late =
          () -> {
            account.deposit(server, EAST);
            stall.enter(server);
            account.deposit(server, WEST);
          };
      var thrown =
          Client.inBackground(
              () -> catchThrowable(() -> server.once().execute(account.id(), late)));
      stall.awaitArrival();
      eventually("the rows are free", account::isFree);
      stall.release();

      assertThat(thrown.join()).isInstanceOf(TryAgainException.class);
      assertThat(account.balances()).containsOnly(0);
      eventually("a retry is answered", () -> account.tryToPay(server));
      assertThat(account.balances()).containsOnly(1);
    }
  }

  @Test
  void aCancelledHandlerThatOutlastsTheRetentionNeverCommits() throws SQLException {
    Stall stall = stall();
    try (var server =
        WebApplication.start(bank.server(4).with("etx.retention", "4s")).awaitReady()) {
      bank.open().pay(server);
      var client = new Client(server);
      Map<Account, CompletableFuture<Optional<String>>> answers = new LinkedHashMap<>();
      var waiting = new AtomicInteger();
      for (List<String> before : List.of(List.<String>of(), List.of(EAST), bank.names())) {
        Account account = bank.open();
        Runnable handler =
            () -> {
              before.forEach(name -> account.deposit(server, name));
              waiting.incrementAndGet();
              stall.enter(server);
              if (before.isEmpty()) {
                account.deposit(server, EAST);
              }
            };
        answers.put(account, Client.inBackground(() -> client.send(account, handler)));
      }
      eventually("the handlers arrive", () -> waiting.get() == answers.size());

      answers.keySet().forEach(each -> assertThat(client.cancel(each)).contains(CANCELLED));
      eventually(
          "the cancels expire", () -> answers.keySet().stream().noneMatch(Account::hasReceipt));
      stall.release();

      answers.forEach(
          (account, answer) -> {
            assertThat(answer.join()).isIn(Optional.empty(), Optional.of(CANCELLED));
            assertThat(account.balances()).containsOnly(0);
          });
    }
  }

  @Test
  void aDeadlineBeyondHalfTheRetentionIsRefused() {
    var server = bank.server().with("etx.retention", "1h").with("etx.attempt-timeout", "31m");
    assertThat(refusal(server)).contains("etx.attempt-timeout", "etx.retention");
  }

  @Test
  void aGaugeShowsTheAgeOfTheOldestOpenAttempt() throws SQLException {
    var meters = new SimpleMeterRegistry();
    try (var server = WebApplication.start(bank.server().withBean(meters)).awaitReady()) {
      server.context().getBeansOfType(MeterBinder.class).values().forEach(b -> b.bindTo(meters));
      TimeGauge age = meters.get("etx.attempts.oldest.age").timeGauge();
      assertThat(age.value()).isZero();

      var stuck = new StuckRequest(server, bank, stall());
      eventually("the attempt grows old", () -> age.value(TimeUnit.MILLISECONDS) >= 500);
      assertThat(stuck.resume()).contains(COMMITTED);
      eventually("no attempt is open", () -> age.value() == 0);
    }
  }

  private Stall stall() throws SQLException {
    Stall stall = Stall.inJavaCode(bank);
    stalls.add(stall);
    return stall;
  }
}
