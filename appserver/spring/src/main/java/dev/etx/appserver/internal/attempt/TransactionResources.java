package dev.etx.appserver.internal.attempt;

import java.sql.Connection;
import java.sql.SQLException;

/** The connections of one transaction, used by one thread. It ends in one commit or rollback. */
public interface TransactionResources {

  /** The transaction's connection to a database. Closing it does nothing. */
  Connection connection(String database) throws SQLException;

  void commit() throws NotCommittedException;

  void rollback();
}
