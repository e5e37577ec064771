package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.SQLException;

/**
 * MariaDB's semi-synchronous replication, as one connection sees it. A commit whose wait for the
 * replica is interrupted reports plain success. The only sign is a counter of the whole server.
 */
final class SemiSyncMonitor {
  private final SqlRunner sql;
  private final boolean binaryLog;
  private String unacknowledged = "0";

  SemiSyncMonitor(SqlRunner sql, boolean binaryLog) {
    this.sql = sql;
    this.binaryLog = binaryLog;
  }

  /** It is turned on and off under open connections. Works in a prepared session too. */
  boolean isEnabled() throws SQLException {
    return binaryLog && sql.number("SELECT @@rpl_semi_sync_master_enabled") == 1;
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
    unacknowledged = MariaDbChecks.status(sql, "RPL_SEMI_SYNC_MASTER_NO_TX");
    return !unacknowledged.equals(before)
        && MariaDbChecks.status(sql, "RPL_SEMI_SYNC_MASTER_STATUS").equals("ON");
  }
}
