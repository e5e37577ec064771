package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.nio.file.Files;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** H2 from this JVM's class path. Its user is its admin: no other can finish others' branches. */
record H2Engine(DatabaseSite site, boolean stock) implements DatabaseEngine {
  @Override
  public void install() {}

  @Override
  public ChildProcess launch(List<String> databases) {
    String classPath = System.getProperty("etx.dbserver-jar", Programs.classPath());
    List<String> command = Programs.java("-Xmx512m", "-cp", classPath);
    site.settings().forEach((key, value) -> command.add("-D" + key + "=" + value));
    String port = Integer.toString(site.port());
    String directory = site.home().toString();
    if (stock) {
      databases.forEach(this::createFile);
      command.addAll(List.of("-Dh2.bindAddress=" + Workspace.HOST, "org.h2.tools.Server"));
      command.addAll(List.of("-tcp", "-tcpPort", port, "-baseDir", directory));
    } else {
      command.addAll(List.of("dev.etx.dbserver.DbServer", "--port", port, "--dir", directory));
      databases.forEach(name -> command.addAll(List.of("--database", name)));
    }
    return site.workspace()
        .launch(site.name(), command, Map.of("ETX_DB_PASSWORD", site.password()));
  }

  /** A server that let clients create databases would let any local user run code in it. */
  private void createFile(String name) {
    if (Files.notExists(site.home().resolve(name + ".mv.db"))) {
      String url = "jdbc:h2:" + site.home().resolve(name);
      try {
        DriverManager.getConnection(url, USER, site.password()).close();
      } catch (SQLException e) {
        throw new TestbedException("could not create the H2 database " + name, e);
      }
    }
  }

  @Override
  public String url(int port, String database) {
    return "jdbc:h2:tcp://" + Workspace.HOST + ":" + port + "/" + database;
  }

  @Override
  public String admin() {
    return USER;
  }

  @Override
  public Optional<String> systemDatabase() {
    return Optional.empty();
  }

  @Override
  public List<String> createUser() {
    return List.of();
  }

  @Override
  public List<String> createDatabase(String name) {
    return List.of();
  }

  @Override
  public List<String> preparedBranches(Connection admin) throws SQLException {
    return PlainSql.column(admin, "SELECT TRANSACTION_NAME FROM INFORMATION_SCHEMA.IN_DOUBT", 1);
  }
}
