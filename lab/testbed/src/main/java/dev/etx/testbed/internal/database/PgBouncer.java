package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * PgBouncer in front of PostgreSQL, for the ordinary user. The URL of {@link #database} leads
 * through it. It ends with the server's workspace at the latest. Needs the pgbouncer package.
 */
public final class PgBouncer implements DatabaseEndpoint, AutoCloseable {
  /** How long a client keeps one of the server's sessions. */
  public enum PoolMode {
    SESSION,
    TRANSACTION
  }

  private final DatabaseEndpoint target;
  private final PoolMode mode;
  private final int port;
  private final ChildProcess child;

  private PgBouncer(DatabaseEndpoint target, PoolMode mode, int port, ChildProcess child) {
    this.target = target;
    this.mode = mode;
    this.port = port;
    this.child = child;
  }

  public static PgBouncer start(DatabaseEndpoint target, PoolMode mode) {
    return start(target, mode, Map.of());
  }

  /** With more lines for its {@code [pgbouncer]} section, such as {@code default_pool_size}. */
  public static PgBouncer start(
      DatabaseEndpoint target, PoolMode mode, Map<String, String> settings) {
    String program = Programs.require("pgbouncer", "pgbouncer").toString();
    Workspace workspace = target.server().site().workspace();
    Path home = workspace.privateDirectory("pgbouncer");
    int port = workspace.reservePort();
    var site =
        new DatabaseSite(workspace, "pgbouncer", home, port, target.server().password(), settings);
    List<String> command = List.of(program, configure(site, target, mode).toString());
    ChildProcess child = workspace.launchUnprivileged(site.name(), command, home);
    child.awaitReady(() -> listens(port));
    return new PgBouncer(target, mode, port, child);
  }

  private static Path configure(DatabaseSite site, DatabaseEndpoint target, PoolMode mode) {
    Path users =
        site.write("users.txt", "\"" + DatabaseEngine.USER + "\" \"" + site.password() + "\"\n");
    var text =
        new StringBuilder(
            """
            [databases]
            * = host=%1$s port=%2$d
            [pgbouncer]
            listen_addr = %1$s
            listen_port = %3$d
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = %4$s
            pool_mode = %5$s
            max_client_conn = 400
            default_pool_size = 100
            ignore_startup_parameters = extra_float_digits
            """
                .formatted(
                    Workspace.HOST,
                    target.port(),
                    site.port(),
                    users,
                    mode.name().toLowerCase(Locale.ROOT)));
    site.settings().forEach((key, value) -> text.append(key + " = " + value + "\n"));
    return site.write("pgbouncer.ini", text.toString());
  }

  private static boolean listens(int port) {
    try (var socket = new Socket()) {
      socket.connect(Workspace.address(port));
      return true;
    } catch (IOException notYet) {
      return false;
    }
  }

  @Override
  public DatabaseServer server() {
    return target.server();
  }

  @Override
  public int port() {
    return port;
  }

  /** Before 1.21, PgBouncer does not carry a named statement from one session to the next. */
  @Override
  public String urlOptions() {
    return mode == PoolMode.TRANSACTION ? "?prepareThreshold=0" : "";
  }

  @Override
  public void close() {
    child.kill();
  }
}
