package dev.etx.appserver.internal.jdbc.guard;

import java.lang.reflect.Method;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The rules for a statement, which runs through the connection that made it. */
final class GuardedStatement extends GuardedProxy {
  private final String prepared;
  private final @Nullable ScreenedStatement screened;

  /** Only of a statement that sets something, where one of them may name the setting. */
  private final Map<Integer, Object> parameters = new HashMap<>();

  /** Takes the text of a prepared statement, and what the guard made of it. */
  GuardedStatement(
      GuardedConnection connection,
      Statement target,
      String prepared,
      @Nullable ScreenedStatement screened) {
    super(connection.guard, connection, target, null);
    this.prepared = prepared;
    this.screened = screened;
  }

  @Override
  @Nullable Object call(Object proxy, Method method, Object[] arguments) throws SQLException {
    String name = method.getName();
    boolean executes = name.startsWith("execute");
    if (!executes && !name.equals("addBatch")) {
      if (name.equals("setQueryTimeout")) {
        connection().allow((int) arguments[0]);
      } else if (screened != null
          && screened.sets()
          && arguments.length > 1
          && arguments[0] instanceof Integer index) {
        parameters.put(index, arguments[1]);
      }
      return super.call(proxy, method, arguments);
    }
    String given = arguments.length > 0 && arguments[0] instanceof String own ? own : null;
    ScreenedStatement statement =
        given == null
            ? Objects.requireNonNullElse(screened, ScreenedStatement.WRITE)
            : guard.screen(given);
    ConnectionGuard.DriverCall call =
        () -> {
          if (statement.sets()) {
            guard.dialect.settings().beforeStatement(given == null ? prepared : given, parameters);
          }
          return super.call(proxy, method, arguments);
        };
    if (!executes) {
      return statement.sets() ? connection().run(statement, call) : call.run();
    }
    Object result = connection().run(statement, call);
    if (result == null) {
      // The connection has imitated the statement, which gives no rows.
      Class<?> type = method.getReturnType();
      return type == boolean.class ? false : type == long.class ? (Object) 0L : (Object) 0;
    }
    return result;
  }
}
