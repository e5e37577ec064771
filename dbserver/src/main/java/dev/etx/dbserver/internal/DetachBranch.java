package dev.etx.dbserver.internal;

import java.lang.reflect.Field;
import java.sql.Connection;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.mvstore.tx.Transaction;
import org.h2.mvstore.tx.TransactionStore.RollbackListener;

/**
 * The SQL function {@code ETX_DETACH_BRANCH()}, to be called before PREPARE COMMIT. H2 tells a
 * transaction's session of each row that it rolls back, and a closed session throws. The rollback
 * then stops after one row, and every later write to the database fails until a restart.
 */
public final class DetachBranch {
  static final String DEFINITION =
      "CREATE ALIAS IF NOT EXISTS PUBLIC.ETX_DETACH_BRANCH FOR '"
          + DetachBranch.class.getName()
          + ".detach'";

  private DetachBranch() {}

  /** Lets the caller's open transaction be rolled back after its session has closed. */
  public static void detach(Connection connection) throws ReflectiveOperationException {
    SessionLocal session = (SessionLocal) ((JdbcConnection) connection).getSession();
    // An open session must still hear, or it would delete large objects that the rollback restores.
    RollbackListener tolerant =
        (map, key, undone, restored) -> {
          try {
            session.onRollback(map, key, undone, restored);
          } catch (DbException e) {
            if (!session.isClosed()) {
              throw e;
            }
          }
        };
    Field listener = Transaction.class.getDeclaredField("listener");
    listener.setAccessible(true);
    listener.set(session.getTransaction(), tolerant);
  }
}
