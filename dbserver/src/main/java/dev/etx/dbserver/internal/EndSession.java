package dev.etx.dbserver.internal;

import java.sql.Connection;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;

/**
 * The SQL function {@code ETX_END_SESSION(id)}. H2's own {@code ABORT_SESSION} closes a session in
 * the middle of a statement, and can undo a prepare or a commit that then reports success.
 */
public final class EndSession {
  static final String DEFINITION =
      "CREATE ALIAS IF NOT EXISTS PUBLIC.ETX_END_SESSION FOR '"
          + EndSession.class.getName()
          + ".end'";

  private static final Set<SessionLocal> ENDING = ConcurrentHashMap.newKeySet();

  private EndSession() {}

  /** Starts to end another session of the caller's database. Returns whether there is one. */
  public static boolean end(Connection connection, int id) {
    SessionLocal caller = (SessionLocal) ((JdbcConnection) connection).getSession();
    caller.getUser().checkAdmin();
    for (SessionLocal session : caller.getDatabase().getSessions(false)) {
      if (session.getId() == id && id != caller.getId()) {
        session.cancel();
        if (ENDING.add(session)) {
          // The caller holds its own session's lock, and two sessions may end each other.
          new Thread(() -> closeBetweenStatements(session), "end-session-" + id).start();
        }
        return true;
      }
    }
    return false;
  }

  private static void closeBetweenStatements(SessionLocal session) {
    session.lock();
    try {
      session.close();
    } finally {
      session.unlock();
      ENDING.remove(session);
    }
  }
}
