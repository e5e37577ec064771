package dev.etx.appserver.internal.jdbc;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.util.DriverDataSource;
import dev.etx.appserver.internal.jdbc.dialect.DriverOptions;
import dev.etx.appserver.internal.jdbc.dialect.NetworkTimeouts;
import dev.etx.appserver.internal.jdbc.dialect.SessionState;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Properties;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** Connects to whichever of a database's hosts takes writes, starting with the last that did. */
final class PrimaryDataSource extends MinimalDataSource {
  /** One address may stand for several servers, as behind a load balancer. */
  private static final int TRIES_AT_ONE_ADDRESS = 16;

  private static final int CHECK_MILLIS = 5_000;

  private interface Login {
    Connection at(DataSource host) throws SQLException;
  }

  private final List<DataSource> hosts;
  private volatile int lastGood;

  PrimaryDataSource(List<DataSource> hosts) {
    this.hosts = List.copyOf(hosts);
  }

  static PrimaryDataSource of(HikariConfig pool, Properties options) {
    return new PrimaryDataSource(
        DriverOptions.urlPerHost(pool.getJdbcUrl()).stream()
            .<DataSource>map(
                url ->
                    new DriverDataSource(
                        url,
                        pool.getDriverClassName(),
                        options,
                        pool.getUsername(),
                        pool.getPassword()))
            .toList());
  }

  @Override
  public Connection getConnection() throws SQLException {
    return connect(DataSource::getConnection);
  }

  @Override
  public Connection getConnection(String username, String password) throws SQLException {
    return connect(host -> host.getConnection(username, password));
  }

  /** It fails as read-only only if every host is. An error that will last is the most telling. */
  private Connection connect(Login login) throws SQLException {
    SQLException failure = null;
    int first = lastGood;
    boolean single = hosts.size() == 1;
    for (int i = 0; i < (single && failure == null ? TRIES_AT_ONE_ADDRESS : hosts.size()); i++) {
      int index = (first + i) % hosts.size();
      try {
        Connection connection = unlessReadOnly(login.at(hosts.get(index)));
        if (connection != null) {
          lastGood = index;
          return connection;
        }
      } catch (SQLException e) {
        failure = failure == null || SqlErrors.isTransient(failure) ? e : failure;
      }
    }
    throw failure == null ? new SQLException("The database is read-only.", "25006") : failure;
  }

  private static @Nullable Connection unlessReadOnly(Connection connection) throws SQLException {
    boolean writable = false;
    try {
      int timeout = NetworkTimeouts.of(connection);
      NetworkTimeouts.set(connection, CHECK_MILLIS);
      connection.setAutoCommit(true);
      boolean found = SessionState.of(connection).writable();
      NetworkTimeouts.set(connection, timeout);
      writable = found;
      return writable ? connection : null;
    } finally {
      if (!writable) {
        connection.close();
      }
    }
  }
}
