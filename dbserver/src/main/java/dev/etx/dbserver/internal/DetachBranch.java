package dev.etx.dbserver.internal;

import java.sql.Connection;
import java.util.List;
import org.h2.engine.SessionLocal;
import org.h2.jdbc.JdbcConnection;
import org.h2.message.DbException;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.tx.Transaction;
import org.h2.mvstore.tx.TransactionStore.RollbackListener;
import org.h2.value.VersionedValue;

/**
 * The SQL function {@code ETX_DETACH_BRANCH()}, to be called before PREPARE COMMIT. H2 tells a
 * transaction's session of each row that it rolls back, and a closed session throws. The rollback
 * then stops after one row, and every later write to the database fails until a restart.
 */
public final class DetachBranch {
  static final String DEFINITION =
      """
      CREATE ALIAS IF NOT EXISTS PUBLIC.ETX_DETACH_BRANCH FOR '%1$s.detach';
      CREATE ALIAS IF NOT EXISTS PUBLIC.ETX_BRANCH_HOLDER FOR '%1$s.holder'
      """
          .formatted(DetachBranch.class.getName());

  /** An open session must still hear, or it would delete large objects that a rollback restores. */
  private record Tolerant(SessionLocal session) implements RollbackListener {
    @Override
    public void onRollback(
        MVMap<Object, VersionedValue<Object>> map,
        Object key,
        VersionedValue<Object> undone,
        VersionedValue<Object> restored) {
      try {
        session.onRollback(map, key, undone, restored);
      } catch (DbException e) {
        if (!session.isClosed()) {
          throw e;
        }
      }
    }
  }

  private DetachBranch() {}

  /** Lets the caller's open transaction be rolled back after its session has closed. */
  public static void detach(Connection connection) {
    SessionLocal session = session(connection);
    H2Internals.setRollbackListener(session.getTransaction(), new Tolerant(session));
  }

  /**
   * {@code ETX_BRANCH_HOLDER(name)}: the open session that prepared a branch, or 0. A finisher ends
   * it first, since its next statement on the finished branch would pin the file's old pages for
   * ever.
   */
  public static int holder(Connection connection, String name) {
    var database = session(connection).getDatabase();
    for (Transaction branch : database.getStore().getTransactionStore().getOpenTransactions()) {
      if (name.equals(branch.getName())
          && H2Internals.rollbackListener(branch) instanceof Tolerant held
          && List.of(database.getSessions(false)).contains(held.session())) {
        return held.session().getId();
      }
    }
    return 0;
  }

  private static SessionLocal session(Connection connection) {
    return (SessionLocal) ((JdbcConnection) connection).getSession();
  }
}
