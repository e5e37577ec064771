package dev.etx.appserver.internal.transaction;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.transaction.TransactionDefinition;

/** The connections that a transaction has taken so far, and the terms on which it takes more. */
final class EnlistedConnections {
  private final Map<String, Connection> connections = new LinkedHashMap<>();
  private final List<Mark> marks = new ArrayList<>();
  private int isolation = TransactionDefinition.ISOLATION_DEFAULT;

  /** A savepoint in every database of the transaction, those that join later included. */
  static final class Mark {
    private final IdentityHashMap<Connection, Savepoint> savepoints = new IdentityHashMap<>();

    private void add(Connection connection) throws SQLException {
      savepoints.put(connection, connection.setSavepoint());
    }
  }

  Connection connection(String database, ConnectionSource resources) throws SQLException {
    Connection connection = connections.get(database);
    if (connection == null) {
      connection = resources.connection(database);
      connections.put(database, connection);
      if (isolation != TransactionDefinition.ISOLATION_DEFAULT) {
        connection.setTransactionIsolation(isolation);
      }
      for (Mark mark : marks) {
        mark.add(connection);
      }
    }
    return connection;
  }

  boolean has(String database) {
    return connections.containsKey(database);
  }

  /**
   * Makes this the least isolation of the whole transaction.
   *
   * @return a database in which it has already begun with less, if there is one
   */
  Optional<String> isolate(int level) throws SQLException {
    if (level <= isolation) {
      return Optional.empty();
    }
    for (Map.Entry<String, Connection> entry : connections.entrySet()) {
      if (entry.getValue().getTransactionIsolation() < level) {
        return Optional.of(entry.getKey());
      }
    }
    isolation = level;
    return Optional.empty();
  }

  Mark mark() throws SQLException {
    var mark = new Mark();
    for (Connection connection : connections.values()) {
      mark.add(connection);
    }
    marks.add(mark);
    return mark;
  }

  void rollBackTo(Mark mark) throws SQLException {
    for (Map.Entry<Connection, Savepoint> entry : mark.savepoints.entrySet()) {
      entry.getKey().rollback(entry.getValue());
    }
  }

  void release(Mark mark) throws SQLException {
    marks.remove(mark);
    for (Map.Entry<Connection, Savepoint> entry : mark.savepoints.entrySet()) {
      entry.getKey().releaseSavepoint(entry.getValue());
    }
  }
}
