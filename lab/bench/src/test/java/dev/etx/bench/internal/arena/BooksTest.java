package dev.etx.bench.internal.arena;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BooksTest {
  private static final DatabaseServer SERVER = DatabaseKind.H2.start("east", "west");

  private final TestDatabase east = SERVER.database("east");
  private final TestDatabase west = SERVER.database("west");
  private RivalDatabases books;

  @BeforeEach
  void open() {
    east.execute("DROP TABLE IF EXISTS account, entry, idempotency");
    west.execute("DROP TABLE IF EXISTS account, entry");
    books = new RivalDatabases(east, west, false);
  }

  @AfterAll
  static void stop() {
    SERVER.close();
  }

  @Test
  void passesWholeTransfersRunAfterRun() {
    for (int run = 0; run < 2; run++) {
      transfer("first");
      books.audit(1, true);
      assertThat(east.query("SELECT reference FROM entry")).isEmpty();
    }
  }

  @Test
  void failsADuplicateEvenIfALossMakesUpForIt() {
    transfer("first");
    transfer("first");
    assertThatThrownBy(() -> books.audit(2, true)).hasMessageContaining("audit of east failed");
  }

  @Test
  void failsHalfATransfer() {
    book(east, "first", 1, -1);
    assertThatThrownBy(() -> books.audit(1, true)).hasMessageContaining("audit of west failed");
  }

  private void transfer(String reference) {
    book(east, reference, 1, -1);
    book(west, reference, RivalDatabases.PAYERS + 1, 1);
  }

  private static void book(TestDatabase database, String reference, int account, int amount) {
    database.execute(
        "UPDATE account SET balance = balance + " + amount + " WHERE id = " + account,
        "INSERT INTO entry VALUES ('" + reference + "', " + account + ", " + amount + ")");
  }
}
