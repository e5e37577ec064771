package dev.etx.appserver.internal.transaction;

import java.sql.Connection;
import java.sql.SQLException;

/** One of the application's connection pools, which Etx has adopted. */
public interface EnlistedPool {
  /** The name of its database. It is known once all data sources exist. */
  String database() throws SQLException;

  /** A connection from the pool itself. */
  Connection plainConnection() throws SQLException;

  boolean autoCommits();

  /** The isolation level that it gives its connections, or -1 if it leaves that to the driver. */
  int isolation();
}
