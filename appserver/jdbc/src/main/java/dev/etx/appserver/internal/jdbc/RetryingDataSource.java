package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Where a pool gets its connections. It retries by itself, on the pool's thread for that purpose,
 * since the pool would back off for up to five seconds and be slow to see a database return.
 */
final class RetryingDataSource extends MinimalDataSource {
  private static final Duration RETRY = Duration.ofMillis(100);

  /** Quick retries with a wrong password would get the account locked. */
  private static final Duration RETRY_WHEN_UNFIT = Duration.ofSeconds(2);

  /** How the last try at connecting ended. */
  enum Reachability {
    FLOWING,
    /** The database answers, so the connections that are open may still be good. */
    REFUSED,
    UNREACHABLE
  }

  private final SessionOpener admission;
  private final DatabaseConnector dialer;
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile Reachability state = Reachability.FLOWING;

  RetryingDataSource(SessionOpener admission, DatabaseConnector dialer) {
    this.admission = admission;
    this.dialer = dialer;
  }

  Reachability state() {
    return state;
  }

  void stop() {
    stopped.countDown();
  }

  @Override
  public Connection getConnection() throws SQLException {
    Duration pause = Duration.ZERO;
    try {
      while (!stopped.await(pause.toMillis(), TimeUnit.MILLISECONDS) && !admission.isFenced()) {
        try {
          DatabaseSession session = admission.open(dialer);
          if (stopped.getCount() == 0) {
            // A pool that has shut down would drop the connection without closing it.
            session.close();
            break;
          }
          state = Reachability.FLOWING;
          return pooled(session);
        } catch (SQLException e) {
          state = SqlErrors.isLost(e) ? Reachability.UNREACHABLE : Reachability.REFUSED;
          pause = RETRY;
        } catch (DatabaseSetupException e) {
          state = Reachability.REFUSED;
          pause = RETRY_WHEN_UNFIT;
        }
      }
      // The pool would only ask again, and delay its shutdown by backing off.
      stopped.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    throw new SQLException("the pool is closed", "08003");
  }

  @Override
  public Connection getConnection(String username, String password) throws SQLException {
    return getConnection();
  }

  /** The connection as the pool sees it, which unwraps to its session. */
  private static Connection pooled(DatabaseSession session) {
    return (Connection)
        Proxy.newProxyInstance(
            RetryingDataSource.class.getClassLoader(),
            new Class<?>[] {Connection.class},
            (proxy, method, arguments) -> invoke(session, method, arguments));
  }

  private static @Nullable Object invoke(DatabaseSession session, Method method, Object[] arguments)
      throws Throwable {
    if (method.getName().equals("unwrap") && arguments[0] == DatabaseSession.class) {
      return session;
    }
    if (method.getName().equals("abort")) {
      // A pool that shuts down aborts the connections in use, and H2 ignores that.
      session.connection().abort((Executor) arguments[0]);
      session.close();
      return null;
    }
    if (method.getName().equals("close")) {
      session.close();
      return null;
    }
    try {
      return method.invoke(session.connection(), arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause() == null ? e : e.getCause();
    }
  }
}
