package dev.etx.bench.internal.arena;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.TestbedException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** One rival's two databases, and what its clients have been told of them. */
public final class RivalDatabases {
  /** Accounts up to this number pay, and as many after it are paid. */
  static final int PAYERS = 1024;

  public static final int HISTORY_ROWS = 400_000;

  private final TestDatabase east;
  private final TestDatabase west;
  private final boolean mayRepeat;
  private final Map<String, Long> moved = new HashMap<>();
  private long duplicates;

  /** Takes whether the rival runs a request again when the client repeats a send that failed. */
  RivalDatabases(TestDatabase east, TestDatabase west, boolean mayRepeat) {
    this.mayRepeat = mayRepeat;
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
        "CREATE TABLE history (id INT NOT NULL, amount BIGINT NOT NULL)",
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
    if (!Await.within(Duration.ofSeconds(30), this::hasNoBranch)) {
      throw new TestbedException("the audit found a branch left prepared in " + east.name());
    }
    duplicates += check(east, "amount < 0", "id <= " + PAYERS, answered) - answered;
    check(east, "amount > 0", "id > " + PAYERS, toWest ? 0 : answered);
    check(west, "amount <> 0", "id > 0", toWest ? answered : 0);
    east.execute("TRUNCATE TABLE entry");
    west.execute("TRUNCATE TABLE entry");
  }

  /** The transfers that were sent again and ran again, where that is allowed. */
  public long duplicates() {
    return duplicates;
  }

  private boolean hasNoBranch() {
    return east.preparedBranches().isEmpty() && west.preparedBranches().isEmpty();
  }

  /** Checks one side of the transfers, and returns how many entries it has. */
  private long check(TestDatabase database, String entries, String accounts, long told) {
    List<String> found =
        database.query(
            """
            SELECT n FROM (
              SELECT 1 AS i, COUNT(*) AS n FROM entry WHERE %1$s
              UNION SELECT 2, COUNT(DISTINCT reference) FROM entry WHERE %1$s
              UNION SELECT 3, ABS(SUM(balance)) FROM account WHERE %2$s) AS counts ORDER BY i"""
                .formatted(entries, accounts));
    long count = Long.parseLong(found.get(0));
    long references = Long.parseLong(found.get(1));
    long cents = Long.parseLong(found.get(2));
    long centsDue = moved.merge(entries, count, Long::sum);
    if (references != told || (count != told && !mayRepeat) || cents != centsDue) {
      throw new TestbedException(
          ("the audit of %s failed: clients were told of %s transfers with %s, and it has %s"
                  + " entries for %s transfers. Its balances have moved %s cents, its entries %s.")
              .formatted(database.name(), told, entries, count, references, cents, centsDue));
    }
    return count;
  }

  private String numbers(int count) {
    return (isH2() ? "SYSTEM_RANGE(1, %s)" : "generate_series(1, %s) AS x").formatted(count);
  }

  private boolean isH2() {
    return east.server().kind() == DatabaseKind.H2;
  }
}
