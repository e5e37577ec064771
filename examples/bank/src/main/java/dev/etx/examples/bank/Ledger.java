package dev.etx.examples.bank;

import java.util.UUID;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.dao.DataAccessResourceFailureException;
import org.springframework.dao.DuplicateKeyException;
import org.springframework.http.HttpStatus;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.stereotype.Repository;
import org.springframework.web.server.ResponseStatusException;

/**
 * The bank's SQL. Rows are locked in the order that a transfer names them, so opposite transfers
 * can deadlock across the databases; Etx then aborts one and runs it again.
 */
@Repository
class Ledger {
  private final JdbcClient east;
  private final JdbcClient west;
  private final Tables tables;

  Ledger(@Qualifier("east") JdbcClient east, @Qualifier("west") JdbcClient west, Tables tables) {
    this.east = east;
    this.west = west;
    this.tables = tables;
  }

  void open(Account account) {
    try {
      databaseOf(account.id())
          .sql("INSERT INTO account (id, balance) VALUES (?, ?)")
          .params(account.id(), account.balance())
          .update();
    } catch (DuplicateKeyException taken) {
      throw new ResponseStatusException(HttpStatus.CONFLICT, account.id() + " exists already.");
    }
  }

  Account account(String id) {
    return databaseOf(id)
        .sql("SELECT balance FROM account WHERE id = ?")
        .param(id)
        .query((row, number) -> new Account(id, row.getLong(1)))
        .optional()
        .orElseThrow(
            () ->
                new ResponseStatusException(
                    HttpStatus.NOT_FOUND, "There is no account " + id + "."));
  }

  void withdraw(String id, long amount, UUID transfer, String reference) {
    if (!book(id, -amount, amount, Long.MAX_VALUE, transfer, reference)) {
      throw new ResponseStatusException(
          HttpStatus.PAYMENT_REQUIRED, account(id).id() + " holds less than " + amount + " cents.");
    }
  }

  void deposit(String id, long amount, UUID transfer, String reference) {
    if (!book(id, amount, 0, Long.MAX_VALUE - amount, transfer, reference)) {
      throw new ResponseStatusException(
          HttpStatus.UNPROCESSABLE_CONTENT, account(id).id() + " cannot hold that much more.");
    }
  }

  /** Changes a balance that is within bounds, and says whether there was one. */
  private boolean book(
      String id, long change, long min, long max, UUID transfer, String reference) {
    JdbcClient database = databaseOf(id);
    int changed =
        database
            .sql(
                "UPDATE account SET balance = balance + ? WHERE id = ? AND balance BETWEEN ? AND ?")
            .params(change, id, min, max)
            .update();
    if (changed == 0) {
      return false;
    }
    database
        .sql("INSERT INTO entry (transfer_id, reference, account_id, amount) VALUES (?, ?, ?, ?)")
        .params(transfer.toString(), reference, id, change)
        .update();
    return true;
  }

  private JdbcClient databaseOf(String id) {
    if (!Account.isId(id)) {
      throw new ResponseStatusException(
          HttpStatus.NOT_FOUND, "There is no such account: an id looks like east-1 or west-1.");
    }
    JdbcClient database = id.startsWith("east") ? east : west;
    if (!tables.existIn(database)) {
      throw new DataAccessResourceFailureException("the bank's tables are not created yet");
    }
    return database;
  }
}
