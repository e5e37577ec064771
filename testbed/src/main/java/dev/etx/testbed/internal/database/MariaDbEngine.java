package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.Child;
import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The machine's MariaDB programs, on files of their own and with none of its configuration. */
record MariaDbEngine(Site site) implements Engine {
  private static final int XA_RECOVER_DATA = 4;

  @Override
  public void install() {
    List<String> command = command("mariadb-install-db");
    command.add("--skip-test-db");
    site.workspace().launch(site.name(), command, Map.of()).awaitSuccess();
  }

  @Override
  public Child launch(List<String> databases) {
    String bootstrap =
        createUser(ADMIN) + ";\nGRANT ALL ON *.* TO " + ADMIN + " WITH GRANT OPTION;\n";
    List<String> command = command("mariadbd");
    command.add("--init-file=" + site.write("admin.sql", bootstrap));
    command.add("--bind-address=" + Workspace.HOST);
    command.add("--port=" + site.port());
    // Relative to the data directory, since a socket's path has room for only 107 bytes.
    command.add("--socket=mariadb.sock");
    command.add("--pid-file=mariadb.pid");
    command.add("--max-connections=400");
    command.add("--character-set-server=utf8mb4");
    site.settings().forEach((key, value) -> command.add("--" + key + "=" + value));
    return site.workspace().launch(site.name(), command, Map.of());
  }

  private List<String> command(String program) {
    String path =
        Programs.find(program)
            .orElseThrow(
                () ->
                    new TestbedException(
                        program + " is missing. Install it: apt-get install mariadb-server"))
            .toString();
    var command = new ArrayList<>(List.of(path, "--no-defaults", "--datadir=" + site.data()));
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
    return Sql.column(admin, "XA RECOVER", XA_RECOVER_DATA);
  }
}
