package dev.etx.dbserver.internal;

import java.net.InetSocketAddress;
import java.sql.SQLException;
import java.util.Map;
import org.h2.api.ErrorCode;
import org.h2.message.DbException;
import org.h2.server.TcpServer;

/** H2's TCP server, serving the named databases and no other. */
final class Listener extends TcpServer {
  private final Map<String, ServedDatabase> databases;

  private Listener(Map<String, ServedDatabase> databases) {
    this.databases = databases;
  }

  static Listener bind(InetSocketAddress address, Map<String, ServedDatabase> databases)
      throws StartException {
    Listener listener = new Listener(databases);
    listener.init("-tcpPort", Integer.toString(address.getPort()), "-tcpAllowOthers", "-ifExists");
    try {
      listener.start();
    } catch (SQLException | DbException e) {
      throw new StartException("cannot listen on " + address + ". Choose another --port.", e);
    }
    return listener;
  }

  @Override
  public String checkKeyAndGetDatabaseName(String name) {
    ServedDatabase database = databases.get(name);
    if (database == null) {
      throw DbException.get(ErrorCode.REMOTE_DATABASE_NOT_FOUND_1, name);
    }
    return database.path();
  }
}
