package dev.etx.appserver.internal.transaction;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;

/** Views of a transaction's connection. */
final class ConnectionHandles {
  private ConnectionHandles() {}

  /** One that leaves closing and ending the transaction to the transaction manager. */
  static Connection managed(Connection connection) {
    return proxy(
        (proxy, method, arguments) -> {
          String name = method.getName();
          if (name.equals("close")) {
            return null;
          }
          if (name.equals("commit")
              || (name.equals("rollback") && arguments == null)
              || (name.equals("setAutoCommit") && Boolean.TRUE.equals(arguments[0]))) {
            throw new SQLException(
                name + " is not allowed inside a managed transaction, which ends by itself.",
                "2D000");
          }
          return forward(connection, proxy, method, arguments);
        });
  }

  /** One whose statements may take no longer than the seconds that are left, if any are set. */
  static Connection timed(Connection connection, IntSupplier secondsLeft) {
    return proxy(
        (proxy, method, arguments) -> {
          boolean makesStatement = Statement.class.isAssignableFrom(method.getReturnType());
          int seconds = makesStatement ? secondsLeft.getAsInt() : 0;
          Object result = forward(connection, proxy, method, arguments);
          if (seconds > 0 && result instanceof Statement statement) {
            statement.setQueryTimeout(seconds);
          }
          return result;
        });
  }

  private static Connection proxy(InvocationHandler handler) {
    return (Connection)
        Proxy.newProxyInstance(
            ConnectionHandles.class.getClassLoader(), new Class<?>[] {Connection.class}, handler);
  }

  private static @Nullable Object forward(
      Connection target, Object proxy, Method method, Object[] arguments) throws Throwable {
    if (method.getName().equals("equals")) {
      return proxy == arguments[0];
    }
    return AopUtils.invokeJoinpointUsingReflection(target, method, arguments);
  }
}
