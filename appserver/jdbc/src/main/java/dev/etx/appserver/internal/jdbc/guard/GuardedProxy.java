package dev.etx.appserver.internal.jdbc.guard;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Wrapper;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Stands in for one of the driver's objects, and for each that can be reached from it. */
class GuardedProxy implements InvocationHandler {
  private static final Object[] NONE = {};
  private static final Set<String> TAKE_SQL =
      Set.of(
          "prepareStatement",
          "prepareCall",
          "execute",
          "executeQuery",
          "executeUpdate",
          "executeLargeUpdate",
          "addBatch");

  final ConnectionGuard guard;
  private final Object target;
  private final @Nullable Object parent;

  GuardedProxy(ConnectionGuard guard, Object target, @Nullable Object parent) {
    this.guard = guard;
    this.target = target;
    this.parent = parent;
  }

  final <T> T as(Class<T> type) {
    return type.cast(Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, this));
  }

  @Override
  @SuppressWarnings("ReferenceEquality")
  public final @Nullable Object invoke(Object proxy, Method method, Object @Nullable [] given)
      throws SQLException {
    Object[] arguments = given == null ? NONE : given;
    return switch (method.getName()) {
      case "equals" -> proxy == arguments[0];
      case "hashCode" -> System.identityHashCode(proxy);
      case "toString" -> "guarded " + target.getClass().getSimpleName();
      case "isClosed" -> guard.isDead() || Boolean.TRUE.equals(forward(method, arguments));
      case "isValid" ->
          !guard.isDead() && Boolean.TRUE.equals(guard.call(() -> forward(method, arguments)));
      // It comes from another thread while the statement holds the guard's lock.
      case "cancel" -> guard.isDead() ? null : forward(method, arguments);
      case "close" -> guard.isDead() ? null : guard.call(() -> call(proxy, method, arguments));
      default -> guard.call(() -> call(proxy, method, arguments));
    };
  }

  /** Runs under the guard's lock, while the guard lives. */
  @Nullable Object call(Object proxy, Method method, Object[] arguments) throws SQLException {
    String name = method.getName();
    if (arguments.length > 0 && arguments[0] instanceof String text && TAKE_SQL.contains(name)) {
      guard.screen(text);
    }
    return switch (name) {
      case "getConnection" -> guard.connection();
      case "getStatement" -> parent instanceof Statement ? parent : null;
      case "unwrap" -> unwrap(proxy, (Class<?>) arguments[0]);
      case "isWrapperFor" ->
          arguments[0] instanceof Class<?> type
              && type.isInterface()
              && ((Wrapper) target).isWrapperFor(type);
      case "close" -> {
        guard.closed(target);
        yield forward(method, arguments);
      }
      default -> wrap(proxy, forward(method, arguments));
    };
  }

  final @Nullable Object forward(Method method, Object[] arguments) throws SQLException {
    try {
      return method.invoke(target, arguments);
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof SQLException cause) {
        throw cause;
      }
      guard.suspect();
      if (e.getCause() instanceof Error cause) {
        throw cause;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private @Nullable Object wrap(Object proxy, @Nullable Object result) {
    Class<?> type;
    if (result instanceof Statement statement) {
      guard.opened(statement);
      type = result instanceof PreparedStatement ? PreparedStatement.class : Statement.class;
      type = result instanceof CallableStatement ? CallableStatement.class : type;
    } else if (result instanceof ResultSet) {
      type = ResultSet.class;
    } else if (result instanceof DatabaseMetaData) {
      type = DatabaseMetaData.class;
    } else {
      return result;
    }
    return new GuardedProxy(guard, result, proxy).as(type);
  }

  /** A driver's own interface, such as PostgreSQL's for COPY, is guarded too. A class cannot be. */
  private Object unwrap(Object proxy, Class<?> type) throws SQLException {
    if (type.isInstance(proxy)) {
      return proxy;
    }
    if (!type.isInterface() || Connection.class.isAssignableFrom(type)) {
      throw ConnectionGuard.refuse("take the driver's " + type.getSimpleName());
    }
    guard.suspect();
    return new GuardedProxy(guard, ((Wrapper) target).unwrap(type), parent).as(type);
  }
}
