package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/**
 * A marked connection that has passed the fence.
 *
 * @param id the database's number for it
 * @param mark borne by this session alone, besides its incarnation's
 */
record DatabaseSession(
    SqlDialect dialect,
    long id,
    long mark,
    BranchNames names,
    ReceiptTable receipts,
    FenceTable fences,
    ClusterNotes notes)
    implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final long LONGEST_PAUSE_NANOS = Duration.ofMillis(50).toNanos();

  private interface Finder {
    List<Long> sessions() throws SQLException;
  }

  SharedRetention retention() {
    return new SharedRetention(dialect, notes);
  }

  Connection connection() {
    return dialect.sql().connection();
  }

  /**
   * Ends the sessions that bear a mark now, and waits until they are gone. Those that come later
   * are left alone, or an incarnation that is alive and reconnects could keep this going for ever.
   */
  void evict(long victims) throws SQLException {
    endAll(() -> dialect.marked(victims), victims);
  }

  /**
   * Ends the session that still holds a branch, if one does. Should its owner finish the branch at
   * that very moment, the session's next attempt aborts, which is always safe.
   *
   * @return false if the branch is not prepared
   */
  boolean takeOver(String branch) throws SQLException {
    // In this order: a branch has its holder before it is listed.
    if (!dialect.prepared().contains(branch)) {
      return false;
    }
    endAll(() -> dialect.holder(branch), 0);
    return true;
  }

  private void endAll(Finder finder, long victims) throws SQLException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    long pauseNanos = Duration.ofMillis(1).toNanos();
    List<Long> left = new ArrayList<>(finder.sessions());
    while (!left.isEmpty()) {
      if (System.nanoTime() - deadline > 0) {
        throw new SQLException(left.size() + " sessions have not ended", "HYT00");
      }
      dialect.end(left, victims);
      LockSupport.parkNanos(pauseNanos);
      pauseNanos = Math.min(2 * pauseNanos, LONGEST_PAUSE_NANOS);
      left.retainAll(finder.sessions());
    }
  }

  @Override
  public void close() throws SQLException {
    dialect.close();
  }
}
