package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.GZIPInputStream;

/**
 * MySQL 8.0.15 from Maven, or the mysqld that the system property etx.mysqld names. Whoever uses it
 * brings Connector/J.
 */
record MySqlEngine(DatabaseSite site) implements DatabaseEngine {
  private static final int XA_RECOVER_DATA = 4;

  @Override
  public void install() {
    List<String> command = command();
    command.add("--initialize-insecure");
    // Nothing is lost if this step fails, and its syncs take most of its time.
    command.add("--innodb-flush-method=nosync");
    site.workspace().launch(site.name(), command, Map.of()).awaitSuccess();
  }

  @Override
  public ChildProcess launch(List<String> databases) {
    String bootstrap =
        "DROP USER IF EXISTS root@localhost;\n%s;\nGRANT ALL ON *.* TO %s WITH GRANT OPTION;\n"
            .formatted(createUser(ADMIN), ADMIN);
    List<String> command = command();
    command.add("--init-file=" + site.write("admin.sql", bootstrap));
    command.add("--bind-address=" + Workspace.HOST);
    command.add("--port=" + site.port());
    command.add("--mysqlx=OFF");
    command.add("--socket=mysql.sock");
    command.add("--pid-file=mysql.pid");
    site.settings().forEach((key, value) -> command.add("--" + key + "=" + value));
    return site.workspace().launch(site.name(), command, Map.of());
  }

  private List<String> command() {
    String given = System.getProperty("etx.mysqld", "");
    Path program = given.isEmpty() ? unpacked().resolve("bin/mysqld") : Path.of(given);
    var command = new ArrayList<>(List.of(program.toString(), "--no-defaults"));
    command.add("--datadir=" + site.data());
    command.add("--tmpdir=" + site.home());
    command.add("--skip-name-resolve");
    command.add("--innodb-buffer-pool-size=64M");
    if (Programs.runningAsRoot()) {
      command.add("--user=root");
    }
    return command;
  }

  private static synchronized Path unpacked() {
    try (FileSystem jar = FileSystems.newFileSystem(BinaryCache.fetchedJar("mysql.jar"))) {
      Path archive = jar.getPath("mysql-Linux-amd64.tar.gz");
      return BinaryCache.install(
          "mysql",
          (Long) Files.getAttribute(archive, "zip:crc"),
          home -> BinaryCache.untar(new GZIPInputStream(Files.newInputStream(archive)), home));
    } catch (IOException e) {
      throw new TestbedException("could not unpack MySQL", e);
    }
  }

  @Override
  public String url(int port, String database) {
    return "jdbc:mysql://" + Workspace.HOST + ":" + port + "/" + database;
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
