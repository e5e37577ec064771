package dev.etx.verification.internal.chaos.audit;

import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Looks for a transfer in one database the moment its answer is delivered. It keeps a connection
 * for each concurrent caller, since opening one would give a late commit time to land.
 */
final class DeliveryWitness implements AutoCloseable {
  private final TestDatabase database;

  /** By server, since an old primary may keep its sessions and knows nothing of later commits. */
  private final Map<DatabaseServer, Queue<Connection>> idleByServer = new ConcurrentHashMap<>();

  DeliveryWitness(TestDatabase database) {
    this.database = database;
    database.execute("CREATE INDEX IF NOT EXISTS entry_by_reference ON entry (reference)");
  }

  /** Empty if the database cannot be asked. */
  Optional<Boolean> sees(String reference) {
    DatabaseServer primary = database.server();
    Queue<Connection> idle =
        idleByServer.computeIfAbsent(primary, first -> new ConcurrentLinkedQueue<>());
    Connection connection = idle.poll();
    try {
      if (connection == null) {
        connection = primary.database(database.name()).connect();
      }
      boolean seen;
      try (var query = connection.prepareStatement("SELECT 1 FROM entry WHERE reference = ?")) {
        query.setString(1, reference);
        try (var rows = query.executeQuery()) {
          seen = rows.next();
        }
      }
      idle.add(connection);
      return Optional.of(seen);
    } catch (SQLException down) {
      if (connection != null) {
        discard(connection);
      }
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    idleByServer.values().forEach(idle -> idle.forEach(DeliveryWitness::discard));
    idleByServer.clear();
  }

  private static void discard(Connection connection) {
    try {
      connection.close();
    } catch (SQLException expected) {
      // Its database has been killed.
    }
  }
}
