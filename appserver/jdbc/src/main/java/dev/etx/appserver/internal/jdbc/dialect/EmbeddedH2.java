package dev.etx.appserver.internal.jdbc.dialect;

import java.lang.reflect.Field;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;

/**
 * Does for an H2 in this process what dbserver's ETX_DETACH_BRANCH does there. H2 tells a
 * transaction's session of each row that it rolls back, and a closed session throws, which leaves
 * the database unable to write. All is by reflection, since H2 need not be on the class path.
 */
final class EmbeddedH2 {
  private EmbeddedH2() {}

  /** Lets the connection's open transaction be rolled back after its session has closed. */
  static void detachBranch(Connection connection) throws SQLException {
    try {
      Object session = call(connection.unwrap(Connection.class), "getSession");
      Object transaction = call(session, "getTransaction");
      InvocationHandler tolerant =
          (proxy, method, arguments) -> {
            try {
              return method.invoke(session, arguments);
            } catch (InvocationTargetException e) {
              if (Boolean.TRUE.equals(call(session, "isClosed"))) {
                return null;
              }
              throw e.getTargetException();
            }
          };
      Field listener = transaction.getClass().getDeclaredField("listener");
      Class<?> type = listener.getType();
      listener.setAccessible(true);
      listener.set(
          transaction,
          Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, tolerant));
    } catch (ReflectiveOperationException e) {
      throw new SQLException("this version of H2 cannot safely prepare a branch", "0A000", e);
    }
  }

  private static Object call(Object target, String method) throws ReflectiveOperationException {
    return target.getClass().getMethod(method).invoke(target);
  }
}
