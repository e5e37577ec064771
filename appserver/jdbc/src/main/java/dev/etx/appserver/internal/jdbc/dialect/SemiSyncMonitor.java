package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.SQLException;

/**
 * Semi-synchronous replication, as one connection sees it. A commit whose wait for the replica is
 * interrupted reports plain success. The only sign is a counter of the whole server.
 */
final class SemiSyncMonitor {
  private final SqlRunner sql;

  /** How the names of its variables start. Empty if it cannot be on. */
  private final String prefix;

  private String unacknowledged = "0";

  SemiSyncMonitor(SqlRunner sql, boolean binaryLog) throws SQLException {
    this.sql = sql;
    this.prefix = binaryLog ? prefix(sql) : "";
  }

  /** In MySQL it is a plugin, under either of two names. */
  private static String prefix(SqlRunner sql) throws SQLException {
    return MySqlDialect.isOn(sql)
        ? sql.text(
                "SHOW VARIABLES WHERE variable_name IN ('rpl_semi_sync_master_enabled', 'rpl_semi_sync_source_enabled')")
            .replace("enabled", "")
        : "rpl_semi_sync_master_";
  }

  /** It is turned on and off under open connections. Works in a prepared session too. */
  boolean isEnabled() throws SQLException {
    return !prefix.isEmpty() && sql.number("SELECT @@" + prefix + "enabled") == 1;
  }

  /**
   * Whether some commit since the last call went on without the replica's acknowledgement. A
   * primary that has fallen back to asynchronous replication waits for none, and misses none.
   */
  boolean hasMissedAnAck() throws SQLException {
    if (!isEnabled()) {
      return false;
    }
    String before = unacknowledged;
    unacknowledged = MariaDbChecks.status(sql, prefix + "no_tx");
    return !unacknowledged.equals(before)
        && MariaDbChecks.status(sql, prefix + "status").equals("ON");
  }
}
