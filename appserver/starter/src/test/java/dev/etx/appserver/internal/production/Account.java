package dev.etx.appserver.internal.production;

import static dev.etx.appserver.internal.production.Bank.EAST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.TryAgainException;
import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.TestDatabase;
import java.util.List;
import java.util.stream.Stream;

/** A row in each of a bank's databases. Its id is also the key of the request that pays into it. */
record Account(Bank bank, String id) {
  /** Adds one in these databases, or in all if none is named, in the thread's transaction. */
  void deposit(Application server, String... databases) {
    for (String name : databases.length == 0 ? bank.names() : List.of(databases)) {
      Bank.jdbc(server, name).sql(depositSql()).update();
    }
  }

  String depositSql() {
    return "UPDATE account SET balance = balance + 1 WHERE id = '" + id + "'";
  }

  /** Deposits exactly once. */
  void pay(Application server, String... databases) {
    server.once().execute(id, () -> deposit(server, databases));
  }

  /** Whether one call of {@link #pay} was answered, and not told to try again. */
  boolean tryToPay(Application server, String... databases) {
    try {
      pay(server, databases);
      return true;
    } catch (TryAgainException e) {
      return false;
    }
  }

  /** Sends the payment to each server twice, all at once, and retries each until it is answered. */
  void payThroughAllAtOnce(Application... servers) {
    Stream.concat(Stream.of(servers), Stream.of(servers))
        .map(server -> Client.inBackground(() -> Checks.soon(() -> tryToPay(server))))
        .toList()
        .forEach(answered -> assertThat(answered.join()).as("the payment is answered").isTrue());
  }

  /** What has committed in each database, as a connection of the test's own sees it. */
  List<Integer> balances() {
    return bank.names().stream().map(name -> balanceIn(bank.database(name))).toList();
  }

  int balanceIn(TestDatabase database) {
    return Integer.parseInt(database.query(select()).get(0));
  }

  /** Whether no transaction, open or prepared, holds the row in any database. */
  boolean isFree() {
    return bank.names().stream().map(bank::database).allMatch(this::isFreeIn);
  }

  boolean isFreeIn(TestDatabase database) {
    return !database.query(select() + " FOR UPDATE SKIP LOCKED").isEmpty();
  }

  /** Whether the home remembers the key. */
  boolean hasReceipt() {
    String query = "SELECT outcome FROM etx_receipt WHERE request_key = '" + id + "'";
    return !bank.database(EAST).query(query).isEmpty();
  }

  private String select() {
    return "SELECT balance FROM account WHERE id = '" + id + "'";
  }
}
