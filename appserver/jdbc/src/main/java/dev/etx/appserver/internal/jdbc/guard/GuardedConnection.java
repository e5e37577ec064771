package dev.etx.appserver.internal.jdbc.guard;

import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The rules for the connection itself. */
final class GuardedConnection extends GuardedProxy {
  private interface Undo {
    void run() throws SQLException;
  }

  private final Connection raw;
  private final Connection proxy;
  private final Map<String, Undo> changedSettings = new HashMap<>();
  private boolean readOnly;

  GuardedConnection(ConnectionGuard guard, Connection raw) {
    super(guard, raw, null);
    this.raw = raw;
    this.proxy = as(Connection.class);
  }

  Connection proxy() {
    return proxy;
  }

  @Override
  @Nullable Object call(Object self, Method method, Object[] arguments) throws SQLException {
    switch (method.getName()) {
      case "close", "beginRequest", "endRequest" -> {}
      case "commit" -> throw ConnectionGuard.refuse("commit it");
      case "abort" -> throw guard.refuseRollback();
      case "getAutoCommit" -> {
        return false;
      }
      case "setAutoCommit" -> {
        if ((boolean) arguments[0]) {
          throw ConnectionGuard.refuse("switch auto-commit on");
        }
      }
      case "isReadOnly" -> {
        return readOnly;
      }
      // A hint, as JDBC allows: the branch must still take its receipt.
      case "setReadOnly" -> readOnly = (boolean) arguments[0];
      case "setTransactionIsolation" -> isolate((int) arguments[0]);
      case "getTransactionIsolation", "getWarnings", "clearWarnings" -> {
        return forward(method, arguments);
      }
      default -> {
        if (method.getName().equals("rollback") && arguments.length == 0) {
          throw guard.refuseRollback();
        }
        remember(method.getName());
        guard.begin();
        return super.call(self, method, arguments);
      }
    }
    return null;
  }

  /** Later, H2 would commit, and MariaDB would apply the level only to the next transaction. */
  private void isolate(int level) throws SQLException {
    int before = raw.getTransactionIsolation();
    if (level != before) {
      if (guard.hasBegun()) {
        throw ConnectionGuard.refuse("change its isolation level after its first statement");
      }
      changedSettings.putIfAbsent("isolation", () -> raw.setTransactionIsolation(before));
      raw.setTransactionIsolation(level);
    }
  }

  private void remember(String setter) throws SQLException {
    switch (setter) {
      case "setSchema" -> {
        String schema = raw.getSchema();
        changedSettings.putIfAbsent(setter, () -> raw.setSchema(schema));
      }
      case "setCatalog" -> {
        String catalog = raw.getCatalog();
        changedSettings.putIfAbsent(setter, () -> raw.setCatalog(catalog));
      }
      case "setNetworkTimeout" -> {
        int millis = raw.getNetworkTimeout();
        changedSettings.putIfAbsent(setter, () -> raw.setNetworkTimeout(Runnable::run, millis));
      }
      default -> {}
    }
  }

  void restoreSettings() throws SQLException {
    for (Undo undo : changedSettings.values()) {
      undo.run();
    }
  }
}
