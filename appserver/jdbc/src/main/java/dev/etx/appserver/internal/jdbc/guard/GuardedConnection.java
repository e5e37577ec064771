package dev.etx.appserver.internal.jdbc.guard;

import dev.etx.appserver.internal.jdbc.dialect.HandlerMistake;
import dev.etx.appserver.internal.jdbc.dialect.NetworkTimeouts;
import dev.etx.appserver.internal.jdbc.dialect.SessionSettings;
import dev.etx.appserver.internal.jdbc.guard.InnerTransactions.InnerTransaction;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One connection into a branch, as the application holds it. It has the modes and the transactions
 * of a connection from a pool, unless it stands for the whole branch.
 */
final class GuardedConnection extends GuardedProxy {
  private static final int DEFAULT = -1;

  private final Connection raw;
  private final Connection proxy;
  private final SessionSettings settings;
  private final boolean whole;
  private @Nullable InnerTransaction transaction;
  private boolean autoCommit;
  private boolean readOnly;
  private boolean transactionIsReadOnly;
  private boolean checked;
  private boolean closed;
  private boolean setSchema;
  private Map<String, @Nullable Object> ownSettings = Map.of();
  private int isolation = DEFAULT;

  GuardedConnection(ConnectionGuard guard, boolean autoCommit, boolean whole) {
    super(guard, null, guard.dialect.sql().connection(), null);
    this.raw = guard.dialect.sql().connection();
    this.settings = guard.dialect.settings();
    this.autoCommit = autoCommit;
    this.whole = whole;
    this.proxy = (Connection) as(Connection.class, BranchConnection.class);
  }

  Connection proxy() {
    return proxy;
  }

  @Override
  GuardedConnection connection() {
    return this;
  }

  boolean isClosed() {
    return closed;
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  @Nullable Object call(Object self, Method method, Object[] arguments) throws SQLException {
    switch (method.getName()) {
      case "beginRequest", "endRequest" -> {}
      case "close" -> close();
      case "abort" -> throw guard.refuseRollback();
      case "commit" -> commit();
      case "checkCommit" -> checkCommit();
      case "rollback" -> {
        if (arguments.length > 0) {
          return forward(method, arguments);
        }
        rollBack();
      }
      // The driver's own API must see the transaction that is really open.
      case "getAutoCommit" -> {
        return autoCommit && self == proxy;
      }
      case "setAutoCommit" -> setAutoCommit((boolean) arguments[0]);
      case "isReadOnly" -> {
        return readOnly;
      }
      case "setReadOnly" -> readOnly = (boolean) arguments[0];
      case "getTransactionIsolation" -> {
        return isolation();
      }
      case "setTransactionIsolation" -> isolate((int) arguments[0]);
      case "setNetworkTimeout" -> settings.setNetworkTimeout((int) arguments[1]);
      case "getSchema", "getCatalog" -> {
        guard.turnTo(this);
        return forward(method, arguments);
      }
      case "setSchema", "setCatalog" -> {
        setSchema = true;
        return run(
            ScreenedStatement.SETTING,
            () -> {
              settings.before(SessionSettings.SCHEMA);
              return forward(method, arguments);
            });
      }
      case "prepareStatement", "prepareCall", "createStatement", "setSavepoint" -> {
        // Binding a large object already writes.
        if (!autoCommit) {
          transaction();
        } else if (method.getName().equals("setSavepoint")) {
          throw new SQLException("A connection in auto-commit mode takes no savepoint.", "25P01");
        }
        return super.call(self, method, arguments);
      }
      default -> {
        return super.call(self, method, arguments);
      }
    }
    return null;
  }

  boolean autoCommits() {
    return autoCommit;
  }

  /** Once it is closed its settings stay, as in a pool, which only takes the schema back. */
  boolean setSettingsAside() throws SQLException {
    if (closed) {
      return settings.passOn(setSchema);
    }
    ownSettings = settings.setAside();
    return !ownSettings.isEmpty();
  }

  boolean bringSettingsBack() throws SQLException {
    Map<String, @Nullable Object> own = ownSettings;
    ownSettings = Map.of();
    settings.bringBack(own);
    return !own.isEmpty();
  }

  /** Runs a statement in this connection's transaction, or as one of its own. */
  @Nullable Object run(ScreenedStatement statement, ConnectionGuard.DriverCall call)
      throws SQLException {
    if (statement.permission() == ScreenedStatement.Permission.READ_ONLY) {
      transactionIsReadOnly = !autoCommit;
      return null;
    }
    boolean enforced =
        transactionIsReadOnly
            || (readOnly && !whole && !autoCommit && guard.dialect.enforcesReadOnly());
    if (enforced && statement.effect() == StatementEffect.WRITES) {
      transaction();
      guard.dialect.failTransaction();
      throw new HandlerMistake("A read-only transaction cannot write or lock rows.", "25006");
    }
    guard.turnTo(this);
    InnerTransaction alone = null;
    if (autoCommit) {
      alone =
          guard
              .obtain(() -> guard.transactions.startStatement(isolation(), statement.effect()))
              .orElse(null);
    } else {
      transaction();
    }
    checked = false;
    guard.willRun(statement);
    long startNanos = System.nanoTime();
    Object result;
    try {
      result = call.run();
      guard.transactions.hasRun(statement, alone == null ? transaction : alone);
    } catch (SQLException e) {
      guard.note(e, System.nanoTime() - startNanos);
      undo(alone, e);
      throw e;
    } catch (RuntimeException | Error e) {
      undo(alone, e);
      throw e;
    }
    if (alone != null) {
      finish(alone);
    }
    return result;
  }

  private void undo(@Nullable InnerTransaction failed, Throwable cause) {
    try {
      if (failed != null) {
        guard.rollBack(failed);
      }
    } catch (SQLException e) {
      cause.addSuppressed(e);
    }
  }

  private InnerTransaction transaction() throws SQLException {
    guard.turnTo(this);
    InnerTransaction open = transaction;
    transaction = guard.obtain(() -> open == null ? guard.transactions.start(isolation()) : open);
    return transaction;
  }

  private int isolation() throws SQLException {
    return isolation == DEFAULT ? settings.defaultIsolation() : isolation;
  }

  private void isolate(int level) throws SQLException {
    if (level == isolation()) {
      return;
    }
    if (transaction != null) {
      throw ConnectionGuard.refuse("change its isolation level after its first statement");
    }
    // It fails here rather than at some later statement. A lower level needs nothing yet.
    if (level > settings.isolation()) {
      guard.step(() -> guard.transactions.reach(level));
    }
    isolation = level;
  }

  private void setAutoCommit(boolean on) throws SQLException {
    if (on && whole) {
      throw ConnectionGuard.refuse("switch auto-commit on");
    }
    boolean commits = on && !autoCommit;
    autoCommit = on;
    if (commits) {
      commit();
    }
    followDriver();
  }

  private void checkCommit() throws SQLException {
    InnerTransaction open = transaction;
    if (open != null && !canCommit(open)) {
      throw new SQLException(
          "An SQL error ended the transaction, and the application carried on.", "25P02");
    }
    checked = true;
  }

  private boolean canCommit(InnerTransaction open) throws SQLException {
    guard.requireAlive();
    return checked || guard.transactions.canCommit(open);
  }

  private void commit() throws SQLException {
    if (whole) {
      throw ConnectionGuard.refuse("commit it");
    }
    InnerTransaction open = leave();
    if (open != null) {
      finish(open);
    }
    followDriver();
  }

  private void finish(InnerTransaction open) throws SQLException {
    long startNanos = System.nanoTime();
    boolean intact;
    try {
      intact = canCommit(open);
    } catch (SQLException e) {
      guard.note(e, System.nanoTime() - startNanos);
      undo(open, e);
      throw e;
    }
    if (intact) {
      guard.commit(open);
    } else {
      guard.lose(open);
    }
  }

  private void rollBack() throws SQLException {
    if (whole) {
      throw guard.refuseRollback();
    }
    InnerTransaction open = leave();
    if (open != null) {
      guard.rollBack(open);
    }
    followDriver();
  }

  private void close() throws SQLException {
    if (!whole) {
      closed = true;
      InnerTransaction open = leave();
      if (open != null) {
        guard.drop(open);
      }
    }
  }

  private @Nullable InnerTransaction leave() {
    InnerTransaction open = transaction;
    transaction = null;
    transactionIsReadOnly = false;
    return open;
  }

  /** Work through the driver's own API goes unseen, so its transaction cannot wait for it. */
  private void followDriver() throws SQLException {
    if (guard.transactions.isExposed() && !autoCommit && guard.transientFault() == null) {
      transaction();
    }
  }

  /** Whoever allows a statement this long does not want etx.network-timeout to end it sooner. */
  void allow(int seconds) throws SQLException {
    int patienceMillis = NetworkTimeouts.of(raw);
    long neededMillis = TimeUnit.SECONDS.toMillis(seconds + 1L);
    if (patienceMillis > 0 && patienceMillis < neededMillis) {
      settings.setNetworkTimeout((int) Math.min(neededMillis, Integer.MAX_VALUE));
    }
  }

  /** The same connection under the same rules, with the driver's interfaces too. */
  @Override
  Object driverView(Class<?> type) throws SQLException {
    Object driver = raw.unwrap(type);
    guard.step(() -> guard.transactions.reach(isolation()));
    if (!autoCommit) {
      transaction();
    }
    guard.step(() -> guard.transactions.expose());
    guard.suspect();
    Set<Class<?>> types = new LinkedHashSet<>(List.of(type, Connection.class));
    Stream.of(driver.getClass().getInterfaces())
        .filter(own -> Modifier.isPublic(own.getModifiers()))
        .forEach(types::add);
    return as(types.toArray(Class<?>[]::new));
  }
}
