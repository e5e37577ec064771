package dev.etx.appserver.internal.jdbc.guard;

import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Stands between a handler and its branch's connection, and remembers what went wrong there even if
 * the handler caught it. The transaction begins at the handler's first statement, so that it can
 * choose an isolation level before.
 */
public final class ConnectionGuard {
  /** A call on one of the driver's objects. */
  interface DriverCall {
    @Nullable Object run() throws SQLException;
  }

  private final SqlDialect dialect;
  private final String branch;
  private final GuardedConnection connection;
  private final Set<Statement> statements = Collections.newSetFromMap(new IdentityHashMap<>());

  /** Lets {@link #end} wait out a call by a thread that the handler left behind. */
  private final ReentrantLock lock = new ReentrantLock();

  private volatile boolean dead;
  private boolean begun;
  private boolean suspect;
  private boolean doomed;
  private boolean setRole;
  private @Nullable SQLException transientFault;

  public ConnectionGuard(SqlDialect dialect, String branch) {
    this.dialect = dialect;
    this.branch = branch;
    this.connection = new GuardedConnection(this, dialect.sql().connection());
  }

  public Connection connection() {
    return connection.proxy();
  }

  /** Makes every later call by the handler fail. It does not wait. */
  public void kill() {
    dead = true;
  }

  /** Kills the guard, waits for a call under way, and finds out how the transaction has fared. */
  public void end() {
    kill();
    lock.lock();
    try {
      for (Statement statement : statements) {
        statement.close();
      }
      if (setRole) {
        setRole = false;
        dialect.restoreRole();
      }
      // Only the database knows what an error did: a savepoint may have undone it.
      if (suspect && begun && !doomed && transientFault == null) {
        doomed = !dialect.isIntact();
      }
    } catch (SQLException e) {
      transientFault = e;
    } finally {
      statements.clear();
      suspect = false;
      lock.unlock();
    }
  }

  /** A transient error that the handler met, whatever it did about it. Valid after {@link #end}. */
  public @Nullable SQLException transientFault() {
    return transientFault;
  }

  /** Whether the transaction can only roll back. Valid after {@link #end}. */
  public boolean isDoomed() {
    return doomed;
  }

  public boolean hasBegun() {
    return begun;
  }

  public void begin() throws SQLException {
    if (!begun) {
      begun = true;
      try {
        dialect.begin(branch);
      } catch (SQLException e) {
        // Whatever the cause, no statement may now run outside a transaction.
        transientFault = e;
        kill();
        throw e;
      }
    }
  }

  /** Undoes the handler's changes to the connection's settings, once the branch is finished. */
  public void restoreSettings() throws SQLException {
    connection.restoreSettings();
  }

  boolean isDead() {
    return dead;
  }

  @Nullable Object call(DriverCall call) throws SQLException {
    lock.lock();
    try {
      if (dead) {
        throw new SQLException("This connection's transaction has ended.", "08003");
      }
      return watch(call);
    } finally {
      lock.unlock();
    }
  }

  private @Nullable Object watch(DriverCall call) throws SQLException {
    try {
      return call.run();
    } catch (SQLException e) {
      suspect = true;
      // A batch may report its real error only as the next one.
      SQLException next = e.getNextException();
      SQLException telling = next == null || SqlErrors.isTransient(e) ? e : next;
      if (transientFault == null && SqlErrors.isTransient(telling)) {
        transientFault = telling;
      }
      throw e;
    }
  }

  void screen(String text) throws SQLException {
    switch (StatementScreen.read(text, dialect)) {
      case ROLLS_BACK -> throw refuseRollback();
      case FORBIDDEN ->
          throw refuse("run a statement that would commit it or release its session's locks");
      case SETS_ROLE -> setRole = true;
      case HARMLESS -> {}
    }
  }

  /** The handler wants its work undone, so the work must not commit if it ignores the refusal. */
  SQLException refuseRollback() {
    doomed = true;
    return refuse("roll it back, other than to a savepoint. Throw an exception instead");
  }

  static SQLException refuse(String what) {
    return new SQLException(
        "Etx ends this transaction. The code that runs in it cannot " + what + ".", "2D000");
  }

  /** The handler has an object of the driver's, whose errors may go unseen. */
  void suspect() {
    suspect = true;
  }

  void opened(Statement statement) {
    statements.add(statement);
  }

  void closed(Object statement) {
    statements.remove(statement);
  }
}
