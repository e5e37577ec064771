package dev.etx.dbserver.internal;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.sql.SQLException;
import java.util.Map;
import org.h2.api.ErrorCode;
import org.h2.message.DbException;
import org.h2.server.TcpServer;

/** H2's TCP server, serving the named databases and no other through {@link ClientSocket}s. */
final class TcpListener extends TcpServer {
  private static final int BACKLOG = 512;

  private final Map<String, ServedDatabase> databases;

  private TcpListener(Map<String, ServedDatabase> databases) {
    this.databases = databases;
  }

  /** Takes the port. Clients wait there until {@link #over} has been given it and listens. */
  static ServerSocket bind(InetSocketAddress address) throws StartException {
    try {
      return new ServerSocket(address.getPort(), BACKLOG, address.getAddress()) {
        @Override
        public Socket accept() throws IOException {
          Socket client = new ClientSocket();
          implAccept(client);
          // A client whose host has vanished must not hold its locks for ever.
          client.setKeepAlive(true);
          return client;
        }
      };
    } catch (IOException e) {
      throw new StartException(
          "cannot listen on %s:%d (%s). Choose another --port or --bind."
              .formatted(address.getHostString(), address.getPort(), e.getMessage()),
          e);
    }
  }

  static TcpListener over(ServerSocket socket, Map<String, ServedDatabase> databases)
      throws StartException {
    TcpListener listener = new TcpListener(databases);
    listener.init("-tcpPort", "0", "-tcpAllowOthers", "-tcpDaemon", "-ifExists");
    try {
      // H2 insists on binding a socket of its own, on which nothing is ever accepted.
      listener.start();
      H2Internals.serverSocket(listener).close();
    } catch (SQLException | IOException e) {
      throw new StartException("cannot start H2's server: " + e.getMessage(), e);
    }
    H2Internals.setServerSocket(listener, socket);
    return listener;
  }

  @Override
  public String checkKeyAndGetDatabaseName(String name) {
    ServedDatabase database = databases.get(name);
    if (database == null) {
      throw DbException.get(ErrorCode.REMOTE_DATABASE_NOT_FOUND_1, name);
    }
    ClientSocket.serve(database);
    return database.path();
  }
}
