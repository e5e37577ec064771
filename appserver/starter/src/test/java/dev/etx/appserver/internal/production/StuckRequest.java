package dev.etx.appserver.internal.production;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import java.sql.SQLException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** A request whose handler deposits in every database and then gets stuck. */
final class StuckRequest {
  private final Account account;
  private final Stall stall;
  private final AtomicInteger runs = new AtomicInteger();
  private final CompletableFuture<Optional<String>> answer;

  StuckRequest(Application server, Bank bank, Stall stall) {
    this.account = bank.open();
    this.stall = stall;
    Runnable handler =
        () -> {
          runs.incrementAndGet();
          account.deposit(server);
          stall.enter(server);
        };
    answer = Client.inBackground(() -> new Client(server).send(account, handler));
  }

  Account account() {
    return account;
  }

  /** Lets the handler return, and gives what its client is told then. */
  Optional<String> resume() throws SQLException {
    stall.release();
    Optional<String> outcome = answer.join();
    assertThat(runs).as("runs of the handler in %s", stall).hasValue(1);
    return outcome;
  }

  @Override
  public String toString() {
    return stall.toString();
  }
}
