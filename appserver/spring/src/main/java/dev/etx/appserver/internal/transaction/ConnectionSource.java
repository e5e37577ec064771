package dev.etx.appserver.internal.transaction;

import java.sql.Connection;
import java.sql.SQLException;

/** Gives a connection to a database by its name. */
interface ConnectionSource {
  Connection connection(String database) throws SQLException;
}
