package dev.etx.appserver.internal.transaction;

import dev.etx.appserver.internal.attempt.NotCommittedException;
import dev.etx.appserver.internal.attempt.TransactionResources;
import dev.etx.appserver.internal.jdbc.guard.BranchConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A transaction of which the protocol knows nothing. On the application's own pools it may write to
 * one database only. Inside an attempt it may use any, since the attempt makes it atomic.
 */
final class LocalResources implements TransactionResources {
  private static final Logger LOG = LoggerFactory.getLogger(LocalResources.class);

  private final ConnectionSource source;
  private final boolean readOnly;
  private final boolean inAttempt;
  private final Map<String, Connection> open = new LinkedHashMap<>();

  LocalResources(ConnectionSource source, boolean readOnly, boolean inAttempt) {
    this.source = source;
    this.readOnly = readOnly;
    this.inAttempt = inAttempt;
  }

  @Override
  public Connection connection(String database) throws SQLException {
    if (!open.isEmpty() && !readOnly && !inAttempt) {
      throw new SQLTransientConnectionException(
          ("This transaction cannot add database %s to %s: it began while Etx was overloaded or not"
                  + " running. Work on several databases belongs after start-up, as in an"
                  + " ApplicationRunner.")
              .formatted(database, open.keySet()));
    }
    Connection connection = source.connection(database);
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
    return connection;
  }

  @Override
  public void commit() throws NotCommittedException {
    try {
      for (Connection connection : inAttempt && !readOnly ? open.values() : List.<Connection>of()) {
        connection.unwrap(BranchConnection.class).checkCommit();
      }
      for (var each = open.values().iterator(); each.hasNext(); ) {
        Connection connection = each.next();
        connection.commit();
        each.remove();
        release(connection);
      }
    } catch (SQLException e) {
      String state = Objects.requireNonNullElse(e.getSQLState(), "");
      // Integrity violations and transaction rollbacks are answers; anything else may be silence.
      throw inAttempt || state.startsWith("23") || state.startsWith("40")
          ? NotCommittedException.refused(e)
          : NotCommittedException.unknown("its database did not confirm the commit.", e);
    } finally {
      rollback();
    }
  }

  /** The pool resets what the transaction changed. */
  @Override
  public void rollback() {
    open.values().forEach(LocalResources::close);
    open.clear();
  }

  private static void release(Connection connection) {
    try {
      connection.close();
    } catch (SQLException e) {
      LOG.debug("a connection was lost after its commit", e);
    }
  }

  private static void close(Connection connection) {
    try (connection) {
      connection.rollback();
    } catch (SQLException e) {
      LOG.debug("a connection was lost in a rollback", e);
    }
  }
}
