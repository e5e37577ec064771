package dev.etx.appserver.internal.transaction;

import dev.etx.appserver.internal.attempt.NotCommittedException;
import dev.etx.appserver.internal.attempt.TransactionResources;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import javax.sql.DataSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A transaction on the application's own pools, of which the protocol knows nothing. It may write
 * to one database only.
 */
final class LocalResources implements TransactionResources {
  private static final Logger LOG = LoggerFactory.getLogger(LocalResources.class);

  private final Function<String, DataSource> pools;
  private final boolean readOnly;
  private final Map<String, Connection> open = new LinkedHashMap<>();

  LocalResources(Function<String, DataSource> pools, boolean readOnly) {
    this.pools = pools;
    this.readOnly = readOnly;
  }

  @Override
  public Connection connection(String database) throws SQLException {
    if (!open.isEmpty() && !readOnly) {
      throw new SQLTransientConnectionException(
          ("This transaction cannot add database %s to %s: it began while Etx was overloaded or not"
                  + " running. Work on several databases belongs after start-up, as in an"
                  + " ApplicationRunner.")
              .formatted(database, open.keySet()));
    }
    Connection connection = pools.apply(database).getConnection();
    try {
      if (readOnly) {
        connection.setReadOnly(true);
      }
      connection.setAutoCommit(false);
    } catch (SQLException e) {
      close(connection);
      throw e;
    }
    open.put(database, connection);
    return ConnectionHandles.managed(connection);
  }

  @Override
  public void commit() throws NotCommittedException {
    try {
      for (Connection connection : open.values()) {
        connection.commit();
      }
    } catch (SQLException e) {
      String state = Objects.requireNonNullElse(e.getSQLState(), "");
      // Integrity violations and transaction rollbacks are answers; anything else may be silence.
      throw state.startsWith("23") || state.startsWith("40")
          ? NotCommittedException.rolledBack("its database refused to commit it.", e)
          : NotCommittedException.unknown("its database did not confirm the commit.", e);
    } finally {
      rollback();
    }
  }

  /** The pool rolls back what is uncommitted, and resets what the transaction changed. */
  @Override
  public void rollback() {
    open.values().forEach(LocalResources::close);
    open.clear();
  }

  private static void close(Connection connection) {
    try {
      connection.close();
    } catch (SQLException e) {
      LOG.debug("a connection was lost in a rollback", e);
    }
  }
}
