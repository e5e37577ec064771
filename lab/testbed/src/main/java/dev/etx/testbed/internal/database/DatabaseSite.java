package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Where one database server lives, and what stays the same when it restarts. */
record DatabaseSite(
    Workspace workspace,
    String name,
    Path home,
    int port,
    String password,
    Map<String, String> settings) {

  static DatabaseSite create(
      DatabaseKind kind,
      Workspace workspace,
      String password,
      Map<String, String> settings,
      List<String> names) {
    String name = kind.name().toLowerCase(Locale.ROOT);
    if (names.size() == 1) {
      name += "-" + checked(names.get(0));
    }
    // The servers of a replicated pair each get a log of their own.
    int port = workspace.reservePort();
    if (Files.exists(workspace.log(name))) {
      name += "-" + port;
    }
    return new DatabaseSite(
        workspace,
        name,
        workspace.privateDirectory(name),
        port,
        password,
        new ConcurrentHashMap<>(settings));
  }

  /** Names go unquoted into SQL, URLs and paths. */
  static String checked(String database) {
    if (!database.matches("[a-z][a-z0-9_]{0,62}")) {
      throw new IllegalArgumentException(
          "a database's name takes lower-case letters, digits and _, not: " + database);
    }
    return database;
  }

  Path data() {
    return home.resolve("data");
  }

  /** Passwords reach a server through a file in its home, never on a command line. */
  Path write(String file, String text) {
    try {
      return Files.writeString(home.resolve(file), text);
    } catch (IOException e) {
      throw new TestbedException("could not write " + file, e);
    }
  }
}
