package dev.etx.dbserver;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A dbserver in a process of its own, on a free loopback port. */
final class ServerProcess implements AutoCloseable {
  static final String PASSWORD = "test password";

  private final Path directory;
  private final String[] databases;
  private Process process;
  private int port;

  ServerProcess(Path directory, String... databases) throws IOException {
    this.directory = directory;
    this.databases = databases;
    start();
  }

  /** What a server that should not have started said, and how it ended. */
  record Failure(int status, String output) {}

  static Failure fail(String password, String... args) throws Exception {
    Process process = launch(password, List.of(args));
    try {
      assertThat(process.waitFor(2, TimeUnit.MINUTES)).as("the server has exited").isTrue();
      return new Failure(
          process.exitValue(), new String(process.getErrorStream().readAllBytes(), UTF_8));
    } finally {
      process.destroyForcibly();
    }
  }

  void start() throws IOException {
    List<String> args = new ArrayList<>(List.of("--port", "0", "--dir", directory.toString()));
    for (String database : databases) {
      args.addAll(List.of("--database", database));
    }
    process = launch(PASSWORD, args);
    String line = process.inputReader().readLine();
    if (line == null) {
      throw new IOException(errors());
    }
    Matcher ready = Pattern.compile("dbserver ready on 127.0.0.1:(\\d+) with .*").matcher(line);
    assertThat(ready.matches()).as(line).isTrue();
    port = Integer.parseInt(ready.group(1));
  }

  int port() {
    return port;
  }

  String url(String database) {
    return "jdbc:h2:tcp://127.0.0.1:" + port + "/" + database;
  }

  Session connect(String database) throws SQLException {
    return new Session(DriverManager.getConnection(url(database), "etx", PASSWORD));
  }

  /** Sends SIGTERM, and waits. */
  void stop() {
    process.toHandle().destroy();
    awaitExit();
  }

  /** Sends SIGKILL, and waits. */
  void kill() {
    process.toHandle().destroyForcibly();
    awaitExit();
  }

  int awaitExit() {
    return process.onExit().orTimeout(2, TimeUnit.MINUTES).join().exitValue();
  }

  /** Its standard error, once it has exited. */
  String errors() throws IOException {
    return new String(process.getErrorStream().readAllBytes(), UTF_8);
  }

  @Override
  public void close() {
    kill();
  }

  private static Process launch(String password, List<String> args) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx256m"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), DbServer.class.getName()));
    command.addAll(args);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("ETX_DB_PASSWORD", password);
    return builder.start();
  }
}
