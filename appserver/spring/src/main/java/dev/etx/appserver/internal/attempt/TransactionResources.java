package dev.etx.appserver.internal.attempt;

import dev.etx.appserver.internal.port.DatabaseFault;
import java.sql.Connection;
import java.sql.SQLException;

/** The connections of one transaction, used by one thread. It ends in one commit or rollback. */
public interface TransactionResources {

  /** The transaction's connection to a database. Closing it does nothing. */
  Connection connection(String database) throws SQLException;

  void commit() throws NotCommittedException;

  void rollback();

  /**
   * Says that something passing went wrong out of these connections' sight. A failure that follows
   * is not the handler's bug, so it is not stored.
   */
  default void letDown(DatabaseFault fault) {}
}
