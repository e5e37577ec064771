package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.SqlCommand;
import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.register.Bytes;
import java.nio.ByteBuffer;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The table etx_receipt, through one connection. A request's id is a digest that covers its
 * cluster, so only a search by age needs the cluster's column.
 */
final class ReceiptTable {
  private static final String OF_ATTEMPT = " WHERE request_id = ? AND attempt = ?";
  private static final int IDS_PER_QUERY = 500;

  private final SqlDialect dialect;
  private final String cluster;
  private final String table;
  private final String select;
  private final String insertElsewhere;
  private final String insertAtHome;

  ReceiptTable(SqlDialect dialect, String cluster) {
    this.dialect = dialect;
    this.cluster = cluster;
    this.table = dialect.table("etx_receipt");
    this.select =
        "SELECT attempt, participants, request_key, fingerprint, outcome, payload FROM "
            + table
            + " WHERE request_id = ?";
    String insert = "INSERT INTO " + table + " (request_id, cluster, attempt, participants";
    this.insertElsewhere = insert + ") VALUES (?, ?, ?, ?)";
    this.insertAtHome =
        insert
            + ", request_key, fingerprint, outcome, payload, stored_at)"
            + " VALUES (?, ?, ?, ?, ?, ?, ?, ?, "
            + dialect.now()
            + ")";
  }

  SqlCommand insert(Receipt receipt) {
    List<@Nullable Object> values = new ArrayList<>(8);
    values.add(bytes(receipt.request()));
    values.add(cluster);
    values.add(receipt.attempt().encode().toArray());
    values.add(String.join(",", receipt.participants()));
    Receipt.Stored stored = receipt.stored();
    if (stored == null) {
      return new SqlCommand(insertElsewhere, values);
    }
    // PostgreSQL's text cannot hold NUL. The key is kept only for people to read.
    values.add(stored.key().replace('\0', '\uFFFD'));
    values.add(stored.fingerprint().toArray());
    values.add(stored.answer().outcome().name());
    values.add(stored.answer().payload().toArray());
    return new SqlCommand(insertAtHome, values);
  }

  /** What it finds may not be durable yet. */
  Optional<Receipt> find(UUID request) throws SQLException {
    return dialect.sql().list(select, row -> read(row, stored(row)), bytes(request)).stream()
        .findFirst();
  }

  /** A receipt without its stored part, committed or not. See {@link SqlDialect#dirtyRead}. */
  Optional<Receipt> dirty(UUID request) throws SQLException {
    String query = "SELECT attempt, participants FROM " + table + " WHERE request_id = ?";
    return dialect.dirtyRead(query, row -> read(row, null), bytes(request)).stream().findFirst();
  }

  boolean any() throws SQLException {
    return !dialect
        .sql()
        .first(1, "SELECT 1 FROM " + table + " WHERE cluster = ?", row -> true, cluster)
        .isEmpty();
  }

  /** Which of these requests have a receipt, durable or not. */
  Set<UUID> existing(List<UUID> requests) throws SQLException {
    Set<UUID> found = new HashSet<>();
    for (int from = 0; from < requests.size(); from += IDS_PER_QUERY) {
      List<UUID> some = requests.subList(from, Math.min(requests.size(), from + IDS_PER_QUERY));
      String query =
          "SELECT attempt FROM %s WHERE request_id IN (?%s)"
              .formatted(table, ", ?".repeat(some.size() - 1));
      found.addAll(
          dialect
              .sql()
              .list(
                  query,
                  row -> attempt(row).request(),
                  some.stream().map(ReceiptTable::bytes).toArray()));
    }
    return found;
  }

  boolean exists(Attempt attempt) throws SQLException {
    return dialect
            .sql()
            .number("SELECT COUNT(*) FROM " + table + OF_ATTEMPT, key(attempt).toArray())
        > 0;
  }

  /** Only a home receipt has a date. */
  List<Receipt> expired(List<SharedRetention.Ages> ranges, int limit) throws SQLException {
    List<Receipt> found = new ArrayList<>();
    for (SharedRetention.Ages ages : ranges) {
      List<Object> values = new ArrayList<>(List.of(cluster, dialect.age(ages.overMillis())));
      if (ages.underMillis().isPresent()) {
        values.add(dialect.age(ages.underMillis().getAsLong()));
      }
      String query =
          "SELECT attempt, participants FROM %s WHERE cluster = ? AND stored_at < %s%s ORDER BY cluster, stored_at"
              .formatted(
                  table,
                  dialect.millisAgo(),
                  ages.underMillis().isPresent() ? " AND stored_at > " + dialect.millisAgo() : "");
      if (found.size() < limit) {
        found.addAll(
            dialect
                .sql()
                .first(limit - found.size(), query, row -> read(row, null), values.toArray()));
      }
    }
    return found;
  }

  void markExpiring(List<Attempt> attempts) throws SQLException {
    String set = " SET outcome = '" + RequestOutcome.EXPIRING + "'";
    change("UPDATE " + table + set + OF_ATTEMPT + " AND outcome IS NOT NULL", attempts);
  }

  void delete(List<Attempt> attempts) throws SQLException {
    change("DELETE FROM " + table + OF_ATTEMPT, attempts);
  }

  /** Row by row through the key: a scan would wait for the receipts of branches in doubt. */
  private void change(String statement, List<Attempt> attempts) throws SQLException {
    dialect.sql().batch(statement, attempts.stream().map(ReceiptTable::key).toList());
    // Also if no row changed: another server may have got there first, and not durably yet.
    dialect.sync();
  }

  private static List<Object> key(Attempt attempt) {
    return List.of(bytes(attempt.request()), attempt.encode().toArray());
  }

  private static Receipt read(ResultSet row, Receipt.@Nullable Stored stored) throws SQLException {
    // H2 in its Oracle mode stores empty text as NULL.
    String names = row.getString(2);
    List<String> participants =
        names == null || names.isEmpty() ? List.of() : List.of(names.split(","));
    return new Receipt(attempt(row), participants, stored);
  }

  private static Attempt attempt(ResultSet row) throws SQLException {
    return Attempt.decode(Bytes.of(row.getBytes(1)));
  }

  private static Receipt.@Nullable Stored stored(ResultSet row) throws SQLException {
    String outcome = row.getString(5);
    if (outcome == null) {
      return null;
    }
    FinalAnswer answer = new FinalAnswer(RequestOutcome.valueOf(outcome), bytes(row, 6));
    return new Receipt.Stored(row.getString(3), bytes(row, 4), answer);
  }

  /** Oracle stores no bytes as NULL. */
  private static Bytes bytes(ResultSet row, int column) throws SQLException {
    byte[] value = row.getBytes(column);
    return value == null ? Bytes.EMPTY : Bytes.of(value);
  }

  private static byte[] bytes(UUID id) {
    return ByteBuffer.allocate(16)
        .putLong(id.getMostSignificantBits())
        .putLong(id.getLeastSignificantBits())
        .array();
  }
}
