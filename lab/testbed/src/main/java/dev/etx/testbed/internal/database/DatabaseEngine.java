package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.ChildProcess;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;

/** What differs between the kinds of server. */
interface DatabaseEngine {
  String USER = "etx";
  String ADMIN = "etx_admin";

  /** Creates the server's files, once. */
  void install();

  ChildProcess launch(List<String> databases);

  String url(int port, String database);

  String admin();

  /** A database that every server of this kind has. Without one, a restart adds a database. */
  Optional<String> systemDatabase();

  /** What the admin runs in the system database to create the user. */
  List<String> createUser();

  /** What the admin runs in the system database to create a database for the user. */
  List<String> createDatabase(String name);

  List<String> preparedBranches(Connection admin) throws SQLException;

  /** Ends the server for good. */
  default void stop(ChildProcess server) {
    server.kill();
  }
}
