package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The machine's MariaDB or a newer one, on its own files and with no configuration file. */
record MariaDbEngine(DatabaseSite site, boolean newer) implements DatabaseEngine {
  private static final int XA_RECOVER_DATA = 4;
  private static final Path GALERA = Path.of("/usr/lib/galera/libgalera_smm.so");

  @Override
  public void install() {
    List<String> command = command("scripts", "mariadb-install-db");
    command.add("--skip-test-db");
    site.workspace().launch(site.name(), command, Map.of()).awaitSuccess();
  }

  @Override
  public ChildProcess launch(List<String> databases) {
    String bootstrap =
        "SET sql_log_bin = 0;\n"
            + createUser(ADMIN)
            + ";\nGRANT ALL ON *.* TO "
            + ADMIN
            + " WITH GRANT OPTION;\n";
    List<String> command = command("bin", "mariadbd");
    command.add("--init-file=" + site.write("admin.sql", bootstrap));
    command.add("--bind-address=" + Workspace.HOST);
    command.add("--port=" + site.port());
    command.add("--server-id=" + site.port());
    // Relative to the data directory, since a socket's path has room for only 107 bytes.
    command.add("--socket=mariadb.sock");
    command.add("--pid-file=mariadb.pid");
    command.add("--max-connections=400");
    command.add("--character-set-server=utf8mb4");
    site.settings().forEach((key, value) -> command.add("--" + key + "=" + value));
    return site.workspace().launch(site.name(), command, Map.of());
  }

  /** A cluster of one node, which listens on loopback only. */
  static Map<String, String> galeraSettings(Workspace workspace) {
    if (Files.notExists(GALERA)) {
      throw new TestbedException(GALERA + " is missing. Install it: apt-get install galera-4");
    }
    String group = Workspace.HOST + ":" + workspace.reservePort();
    return Map.of(
        "wsrep-on",
        "ON",
        "wsrep-provider",
        GALERA.toString(),
        "wsrep-cluster-address",
        "gcomm://",
        "wsrep-node-address",
        group,
        "wsrep-provider-options",
        "gcache.size=16M;gmcast.listen_addr=tcp://" + group,
        "binlog-format",
        "ROW");
  }

  private List<String> command(String directory, String program) {
    var command = new ArrayList<String>();
    if (newer) {
      Path base = MariaDbBinaries.newer();
      String path = base.resolve(directory).resolve(program).toString();
      command.addAll(List.of(path, "--no-defaults", "--basedir=" + base));
    } else {
      String path = Programs.require(program, "mariadb-server").toString();
      command.addAll(List.of(path, "--no-defaults"));
    }
    command.add("--datadir=" + site.data());
    command.add("--tmpdir=" + site.home());
    command.add("--skip-name-resolve");
    command.add("--innodb-buffer-pool-size=64M");
    command.add("--innodb-log-file-size=16M");
    if (Programs.runningAsRoot()) {
      command.add("--user=root");
    }
    return command;
  }

  @Override
  public String url(int port, String database) {
    return "jdbc:mariadb://" + Workspace.HOST + ":" + port + "/" + database;
  }

  @Override
  public String admin() {
    return ADMIN;
  }

  @Override
  public Optional<String> systemDatabase() {
    return Optional.of("mysql");
  }

  @Override
  public List<String> createUser() {
    return List.of(createUser(USER));
  }

  private String createUser(String user) {
    return "CREATE USER IF NOT EXISTS " + user + " IDENTIFIED BY '" + site.password() + "'";
  }

  @Override
  public List<String> createDatabase(String name) {
    return List.of("CREATE DATABASE " + name, "GRANT ALL ON " + name + ".* TO " + USER);
  }

  @Override
  public List<String> preparedBranches(Connection admin) throws SQLException {
    return PlainSql.column(admin, "XA RECOVER", XA_RECOVER_DATA);
  }
}
