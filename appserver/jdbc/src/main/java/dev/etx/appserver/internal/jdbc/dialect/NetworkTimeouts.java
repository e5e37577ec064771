package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;

/** A connection's network timeout, which a driver need not have. */
public final class NetworkTimeouts {
  private NetworkTimeouts() {}

  /** In milliseconds, or 0 for none. */
  public static int of(Connection connection) throws SQLException {
    try {
      return connection.getNetworkTimeout();
    } catch (SQLFeatureNotSupportedException e) {
      return 0;
    }
  }

  /** Returns whether the driver took it. */
  public static boolean set(Connection connection, int millis) throws SQLException {
    try {
      connection.setNetworkTimeout(Runnable::run, millis);
      return true;
    } catch (SQLFeatureNotSupportedException e) {
      return false;
    }
  }
}
