package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import dev.etx.appserver.internal.register.Incarnation;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;

/** The table etx_fence, through one connection. */
final class FenceTable {
  private static final String OF_INCARNATION = " WHERE cluster = ? AND incarnation = ?";

  private final SqlDialect dialect;
  private final String cluster;
  private final String table;

  FenceTable(SqlDialect dialect, String cluster) {
    this.dialect = dialect;
    this.cluster = cluster;
    this.table = dialect.table("etx_fence");
  }

  boolean contains(Incarnation incarnation) throws SQLException {
    String count = "SELECT COUNT(*) FROM " + table + OF_INCARNATION;
    return dialect.sql().number(count, cluster, incarnation.toString()) > 0;
  }

  /** Adds a fence or renews its date. Either way it ends with a durable write of its own. */
  void add(Incarnation incarnation) throws SQLException {
    String id = incarnation.toString();
    String insert = "INSERT INTO " + table + " (cluster, incarnation, fenced_at) VALUES (?, ?, ";
    String renew = "UPDATE " + table + " SET fenced_at = " + dialect.now() + OF_INCARNATION;
    if (dialect.sql().update(renew, cluster, id) == 0) {
      try {
        dialect.sql().update(insert + dialect.now() + ")", cluster, id);
      } catch (SQLException e) {
        if (!SqlErrors.isDuplicateKey(e) || dialect.sql().update(renew, cluster, id) == 0) {
          throw e;
        }
      }
    }
    dialect.sync();
  }

  Set<Incarnation> expired(long retentionMillis, int limit) throws SQLException {
    String query =
        "SELECT incarnation FROM %s WHERE cluster = ? AND fenced_at < %s ORDER BY fenced_at"
            .formatted(table, dialect.millisAgo());
    return Set.copyOf(
        dialect
            .sql()
            .first(
                limit,
                query,
                row -> new Incarnation(HexFormat.fromHexDigitsToLong(row.getString(1))),
                cluster,
                dialect.age(retentionMillis)));
  }

  void deleteIfExpired(Set<Incarnation> fenced, long retentionMillis) throws SQLException {
    Object age = dialect.age(retentionMillis);
    List<List<Object>> rows =
        fenced.stream()
            .sorted()
            .map(incarnation -> List.<Object>of(cluster, incarnation.toString(), age))
            .toList();
    String old = " AND fenced_at < " + dialect.millisAgo();
    dialect.sql().batch("DELETE FROM " + table + OF_INCARNATION + old, rows);
    dialect.sync();
  }
}
