package dev.etx.appserver.internal.transaction;

import com.zaxxer.hikari.HikariDataSource;
import dev.etx.appserver.internal.jdbc.DatabaseException;
import dev.etx.appserver.internal.port.DatabaseFault;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;

/**
 * A database as the application sees it. Inside a transaction it gives that transaction's
 * connection, and outside one it is the application's own pool. It outlives incarnations.
 */
public final class EnlistingDataSource extends DelegatingDataSource implements AutoCloseable {
  private final String database;
  private final HikariDataSource pool;
  private final ThreadTransactions transactions;

  public EnlistingDataSource(
      String database, HikariDataSource pool, ThreadTransactions transactions) {
    super(pool);
    this.database = database;
    this.pool = pool;
    this.transactions = transactions;
  }

  /** Whether all that a data source gives comes from Etx's, through any wrappers and routing. */
  public static boolean isBehind(DataSource source) {
    if (source instanceof AbstractRoutingDataSource routing) {
      DataSource fallback = routing.getResolvedDefaultDataSource();
      return (fallback == null || isBehind(fallback))
          && routing.getResolvedDataSources().values().stream()
              .allMatch(EnlistingDataSource::isBehind);
    }
    if (source instanceof DelegatingDataSource wrapper
        && !(source instanceof EnlistingDataSource)) {
      DataSource target = wrapper.getTargetDataSource();
      return target != null && isBehind(target);
    }
    try {
      return source.isWrapperFor(EnlistingDataSource.class);
    } catch (SQLException e) {
      return false;
    }
  }

  @Override
  public Connection getConnection() throws SQLException {
    JtaTransaction transaction = transactions.getTransaction();
    try {
      return transaction == null ? pool.getConnection() : transaction.connection(this);
    } catch (SQLException e) {
      transactions.letAttemptDown(
          e instanceof DatabaseException known ? known.fault() : faultOf(e));
      throw e;
    }
  }

  private static @Nullable DatabaseFault faultOf(SQLException e) {
    boolean unreachable = e.getSQLState() != null && e.getSQLState().startsWith("08");
    return unreachable || e instanceof SQLTransientConnectionException ? DatabaseFault.DOWN : null;
  }

  String database() {
    return database;
  }

  DataSource pool() {
    return pool;
  }

  @Override
  public void close() {
    pool.close();
  }

  @Override
  public String toString() {
    return "Etx data source " + database;
  }
}
