package dev.etx.bench.internal.arena;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.TestbedException;
import java.time.Duration;
import java.util.List;

/** One rival's two databases, and what its clients have been told of them. */
public final class Books {
  /** Accounts up to this number pay, and as many after it are paid. */
  static final int PAYERS = 1024;

  public static final int HISTORY_ROWS = 100_000;

  private final TestDatabase east;
  private final TestDatabase west;
  private long paidInEast;
  private long paidInWest;

  Books(TestDatabase east, TestDatabase west) {
    this.east = east;
    this.west = west;
    for (TestDatabase database : List.of(east, west)) {
      database.execute(
          "CREATE TABLE account (id INT PRIMARY KEY, balance BIGINT NOT NULL)",
          "CREATE TABLE entry (reference VARCHAR(64), account_id INT, amount BIGINT)",
          "INSERT INTO account SELECT x, 0 FROM " + numbers(2 * PAYERS));
    }
    east.execute(
        "CREATE TABLE idempotency (request_key VARCHAR(257) PRIMARY KEY, fingerprint BYTEA,"
            + " body BYTEA, stored_at TIMESTAMP WITH TIME ZONE DEFAULT CURRENT_TIMESTAMP)",
        "CREATE INDEX idempotency_age ON idempotency (stored_at)");
  }

  public TestDatabase east() {
    return east;
  }

  public TestDatabase west() {
    return west;
  }

  /** Makes the table that the paper's workload reads. */
  public void addHistory() {
    east.execute(
        "CREATE TABLE history (id INT PRIMARY KEY, amount BIGINT NOT NULL)",
        "INSERT INTO history SELECT x, x FROM " + numbers(HISTORY_ROWS),
        isH2() ? "ANALYZE" : "VACUUM ANALYZE history");
  }

  /**
   * Adds nine copies of each receipt in the home, under random ids, and says how many there are.
   */
  public long multiplyReceiptsByTen() {
    String columns = "cluster, attempt, participants, request_key, fingerprint, outcome, payload";
    String id = isH2() ? "SECURE_RAND(16)" : "uuid_send(gen_random_uuid())";
    for (TestDatabase database : List.of(east, west)) {
      database.execute(
          "INSERT INTO etx_receipt (request_id, %s, stored_at) SELECT %s, %s, stored_at"
                  .formatted(columns, id, columns)
              + " FROM etx_receipt, "
              + numbers(9),
          isH2() ? "ANALYZE" : "VACUUM ANALYZE etx_receipt");
    }
    return Long.parseLong(east.query("SELECT COUNT(*) FROM etx_receipt").get(0));
  }

  /**
   * Fails unless the databases hold each of the transfers answered since the last audit exactly
   * once, and nothing else. Then it clears the entries, so that every run starts alike.
   */
  public void audit(long answered, boolean toWest) {
    long inWest = toWest ? answered : 0;
    paidInEast += answered - inWest;
    paidInWest += inWest;
    if (!Await.within(Duration.ofSeconds(30), this::hasNoBranch)) {
      throw new TestbedException("the audit found a branch left prepared in " + east.name());
    }
    check(east, answered, answered - inWest, paidInEast + paidInWest, paidInEast);
    check(west, 0, inWest, 0, paidInWest);
  }

  private boolean hasNoBranch() {
    return east.preparedBranches().isEmpty() && west.preparedBranches().isEmpty();
  }

  private static void check(TestDatabase database, long debits, long credits, long out, long in) {
    String entries = "SELECT CONCAT(COUNT(*), '/', COUNT(DISTINCT reference)) FROM entry WHERE ";
    String balances = "SELECT SUM(balance) FROM account WHERE id ";
    String found =
        database
            .query(
                "SELECT CONCAT((%samount < 0), ' ', (%samount > 0), ' ', (%s<= %d), ' ', (%s> %d))"
                    .formatted(entries, entries, balances, PAYERS, balances, PAYERS))
            .get(0);
    String told = "%s/%s %s/%s %s %s".formatted(debits, debits, credits, credits, -out, in);
    if (!found.equals(told)) {
      throw new TestbedException(
          ("the audit of %s failed: debits/references, credits/references, the payers' balance and"
                  + " the payees' are %s, but the clients were told %s")
              .formatted(database.name(), found, told));
    }
    database.execute("TRUNCATE TABLE entry");
  }

  private String numbers(int count) {
    return (isH2() ? "SYSTEM_RANGE(1, %s)" : "generate_series(1, %s) AS x").formatted(count);
  }

  private boolean isH2() {
    return east.server().kind() == DatabaseKind.H2;
  }
}
