package dev.etx.appserver.internal.transaction;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;

/**
 * A transaction's connection in the hands of code that only joins it. Code that switches
 * auto-commit off means to run a transaction by hand, and gets one that is nested in the other.
 */
final class JoinedConnection implements InvocationHandler {
  private final Connection target;
  private final Runnable doom;
  private boolean nested;
  private @Nullable Savepoint start;

  private JoinedConnection(Connection target, boolean nested, Runnable doom) {
    this.doom = doom;
    this.target = target;
    this.nested = nested;
  }

  /** Takes what marks the transaction rollback-only, for code that tries to roll it back. */
  static Connection of(Connection connection, Runnable doom) {
    return proxy(new JoinedConnection(connection, false, doom));
  }

  static Connection nested(Connection connection) {
    return proxy(new JoinedConnection(connection, true, () -> {}));
  }

  static boolean isOne(Connection connection) {
    return Proxy.isProxyClass(connection.getClass())
        && Proxy.getInvocationHandler(connection) instanceof JoinedConnection;
  }

  /** One whose statements may take no longer than the seconds that are left, if any are set. */
  static Connection timed(Connection connection, IntSupplier secondsLeft) {
    return proxy(
        (proxy, method, arguments) -> {
          int seconds = makesStatement(method) ? secondsLeft.getAsInt() : 0;
          Object result = forward(connection, proxy, method, arguments);
          if (seconds > 0 && result instanceof Statement statement) {
            statement.setQueryTimeout(seconds);
          }
          return result;
        });
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    String name = method.getName();
    if (name.equals("setAutoCommit") && Boolean.FALSE.equals(arguments[0])) {
      nested = true;
    } else if (name.equals("commit")
        || name.equals("setAutoCommit")
        || (name.equals("rollback") && arguments == null)) {
      end(name);
    } else if (name.equals("setReadOnly") || name.equals("close")) {
      // Both are the business of the transaction's manager.
      return null;
    } else {
      if (nested && start == null && makesStatement(method)) {
        start = target.setSavepoint();
      }
      return forward(target, proxy, method, arguments);
    }
    return null;
  }

  private void end(String how) throws SQLException {
    if (!nested) {
      if (how.equals("rollback")) {
        doom.run();
      }

      throw new SQLException(
          how + " is not allowed inside a managed transaction, which ends by itself.", "2D000");
    }
    Savepoint savepoint = start;
    start = null;
    nested = !how.equals("setAutoCommit");
    if (savepoint != null) {
      if (how.equals("rollback")) {
        target.rollback(savepoint);
      }
      target.releaseSavepoint(savepoint);
    }
  }

  private static boolean makesStatement(Method method) {
    return Statement.class.isAssignableFrom(method.getReturnType());
  }

  private static Connection proxy(InvocationHandler handler) {
    return (Connection)
        Proxy.newProxyInstance(
            JoinedConnection.class.getClassLoader(), new Class<?>[] {Connection.class}, handler);
  }

  @SuppressWarnings("ReferenceEquality")
  private static @Nullable Object forward(
      Connection target, Object proxy, Method method, Object[] arguments) throws Throwable {
    if (method.getName().equals("equals")) {
      return proxy == arguments[0];
    }
    return AopUtils.invokeJoinpointUsingReflection(target, method, arguments);
  }
}
