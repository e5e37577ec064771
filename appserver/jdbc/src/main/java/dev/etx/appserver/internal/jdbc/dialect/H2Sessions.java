package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;

/**
 * Finds, ends and waits for H2's sessions. H2 has no lock that lasts as long as a session, so a
 * mark is a row with the session's id and its start, since ids repeat after a restart.
 */
final class H2Sessions {
  private static final String SESSIONS = " FROM INFORMATION_SCHEMA.SESSIONS s WHERE ";
  private static final String SAME = "s.SESSION_ID = m.session_id AND s.SESSION_START = m.started";
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Duration POLL = Duration.ofMillis(1);

  private final SqlRunner sql;
  private final String marks;
  private final boolean embedded;
  private final boolean helped;

  H2Sessions(SqlRunner sql, String marks) throws SQLException {
    this.sql = sql;
    this.marks = marks;
    this.embedded =
        sql.text("SELECT s.SERVER" + SESSIONS + "s.SESSION_ID = SESSION_ID()").isEmpty();
    String functions =
        "SELECT COUNT(*) FROM INFORMATION_SCHEMA.ROUTINES"
            + " WHERE ROUTINE_NAME IN ('ETX_END_SESSION', 'ETX_DETACH_BRANCH', 'ETX_BRANCH_HOLDER')";
    // A file that dbserver once served has the functions, but this process lacks their code.
    this.helped = !embedded && sql.number(functions) == 3;
  }

  boolean isEmbedded() {
    return embedded;
  }

  /** Whether dbserver's functions are there to make up for H2's faults. */
  boolean isHelped() {
    return helped;
  }

  /** Lets this session's open transaction be rolled back after the session has closed. */
  void detachBranch() throws SQLException {
    if (helped) {
      sql.execute("CALL PUBLIC.ETX_DETACH_BRANCH()");
    } else if (embedded) {
      EmbeddedH2.detachBranch(sql.connection());
    }
  }

  void mark(long mark) throws SQLException {
    sql.update("DELETE FROM " + marks + " m WHERE NOT EXISTS (SELECT 1" + SESSIONS + SAME + ")");
    sql.update(
        "INSERT INTO "
            + marks
            + " (mark, session_id, started) SELECT CAST(? AS BIGINT), s.SESSION_ID, s.SESSION_START"
            + SESSIONS
            + "s.SESSION_ID = SESSION_ID()",
        mark);
  }

  List<Long> marked(long mark) throws SQLException {
    return sql.numbers(
        "SELECT s.SESSION_ID"
            + SESSIONS
            + "EXISTS (SELECT 1 FROM "
            + marks
            + " m WHERE m.mark = ? AND "
            + SAME
            + ")",
        mark);
  }

  List<Long> holder(String branch) throws SQLException {
    long id = helped ? sql.number("SELECT PUBLIC.ETX_BRANCH_HOLDER(?)", branch) : 0;
    return id == 0 ? List.of() : List.of(id);
  }

  void end(long session) throws SQLException {
    // ABORT_SESSION does not wait for the session's statement, and can undo a prepare or a commit
    // that then reports success.
    if (helped) {
      sql.text("SELECT PUBLIC.ETX_END_SESSION(?)", (int) session);
    } else {
      String idle = "s.SESSION_ID = ? AND s.SESSION_STATE = 'SLEEP'";
      sql.text("SELECT ABORT_SESSION(s.SESSION_ID)" + SESSIONS + idle, session);
    }
  }

  /** Waits until the statements that are running now and match a pattern have ended. */
  void awaitStatements(String pattern) throws SQLException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    List<String> awaited = running(pattern);
    while (!awaited.isEmpty()) {
      if (System.nanoTime() - deadline > 0) {
        throw new SQLTimeoutException("another session's commit has not ended", "HYT00");
      }
      LockSupport.parkNanos(POLL.toNanos());
      awaited.retainAll(running(pattern));
    }
  }

  private List<String> running(String pattern) throws SQLException {
    return sql.list(
        "SELECT CONCAT(s.SESSION_ID, ' ', s.EXECUTING_STATEMENT_START)"
            + SESSIONS
            + "REGEXP_LIKE(s.EXECUTING_STATEMENT, ?)",
        row -> row.getString(1),
        pattern);
  }
}
