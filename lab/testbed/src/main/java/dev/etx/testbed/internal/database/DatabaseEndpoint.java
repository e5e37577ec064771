package dev.etx.testbed.internal.database;

/** Where applications connect: a server's own port, or something in front of a server. */
public interface DatabaseEndpoint {
  /** The server that a new connection reaches now. */
  DatabaseServer server();

  int port();

  /** What a JDBC URL must end with to work here. */
  default String urlOptions() {
    return "";
  }

  /** One of the server's databases, with a URL that leads through this endpoint. */
  default TestDatabase database(String name) {
    if (!server().names().contains(name)) {
      throw new IllegalArgumentException("no database " + name + " among " + server().names());
    }
    return new TestDatabase(this, name);
  }
}
