package dev.etx.dbserver.internal;

import java.io.IOException;
import java.lang.ref.Reference;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The command line: checks the options, opens the databases and serves them until stopped. */
@CommandLine.Command(
    name = "dbserver",
    sortOptions = false,
    description = {
      "Runs an H2 server that syncs what it acknowledges.",
      "Connect to jdbc:h2:tcp://HOST:PORT/NAME as the user etx, with the password from"
          + " ETX_DB_PASSWORD or --password-file."
    })
public final class DbServerCommand implements Callable<Integer> {
  private static final String PASSWORD_VARIABLE = "ETX_DB_PASSWORD";
  private static final int FINISH_SECONDS = 5;
  private static final Pattern NAME = Pattern.compile("[A-Za-z0-9][A-Za-z0-9_-]{0,63}");

  @Option(
      names = "--dir",
      required = true,
      paramLabel = "DIR",
      description = "Holds the database files. Made if missing.")
  private Path directory = Path.of("");

  @Option(
      names = "--database",
      required = true,
      paramLabel = "NAME",
      description = "A database to serve. Made if missing. May be repeated.")
  private Set<String> names = new LinkedHashSet<>();

  @Option(
      names = "--port",
      paramLabel = "N",
      description = "The port to listen on, or 0 for a free one (default: ${DEFAULT-VALUE}).")
  private int port = 9092;

  @Option(
      names = "--bind",
      paramLabel = "ADDR",
      description = "The address to listen on (default: ${DEFAULT-VALUE}).")
  private String bind = "127.0.0.1";

  @Option(
      names = "--password-file",
      paramLabel = "FILE",
      description = "Reads the password from this file's first line.")
  private @Nullable Path passwordFile;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this text.")
  boolean help;

  private DbServerCommand() {}

  /** Returns the exit status, once the server has stopped or failed to start. */
  public static int execute(String... args) {
    return new CommandLine(new DbServerCommand()).execute(args);
  }

  @Override
  public Integer call() {
    try {
      serve();
      return 0;
    } catch (StartException e) {
      System.err.println("dbserver: " + e.getMessage());
      return 1;
    }
  }

  private void serve() throws StartException {
    checkNames();
    String password = password();
    ServerSocket socket = TcpListener.bind(address());
    DataDirectory data = DataDirectory.lock(directory);
    System.setProperty("h2.bindAddress", InetAddress.getLoopbackAddress().getHostAddress());
    Confinement.confineProcess(data.temporaryFiles());
    Map<String, ServedDatabase> databases = new HashMap<>();
    for (String name : names) {
      databases.put(name, ServedDatabase.open(data, name, password));
    }
    TcpListener listener = TcpListener.over(socket, databases);
    Runtime.getRuntime().addShutdownHook(new Thread(() -> finish(databases.values())));
    System.out.println(
        "dbserver ready on "
            + bind
            + ":"
            + socket.getLocalPort()
            + " with "
            + String.join(", ", names));
    try {
      listener.listen();
    } finally {
      Reference.reachabilityFence(data); // The directory's lock lasts as long as this object.
    }
    throw new StartException("can accept no more connections. Check the limit on open files.");
  }

  /** Giving up on a long statement loses nothing: the next start reads the journal. */
  private static void finish(Collection<ServedDatabase> databases) {
    CompletableFuture.runAsync(() -> databases.forEach(ServedDatabase::finish))
        .completeOnTimeout(null, FINISH_SECONDS, TimeUnit.SECONDS)
        .join();
  }

  private void checkNames() throws StartException {
    for (String name : names) {
      if (!NAME.matcher(name).matches()) {
        throw new StartException(
            "--database '" + name + "' is not a name. Use up to 64 letters, digits, - and _.");
      }
    }
  }

  private InetSocketAddress address() throws StartException {
    if (port < 0 || port > 0xFFFF) {
      throw new StartException("--port " + port + " is not a port. Use 0 to 65535.");
    }
    try {
      return new InetSocketAddress(InetAddress.getByName(bind), port);
    } catch (IOException e) {
      throw new StartException("--bind '" + bind + "' is unknown. Use an address of this host.", e);
    }
  }

  private String password() throws StartException {
    String password = System.getenv(PASSWORD_VARIABLE);
    if (passwordFile != null) {
      try (var reader = Files.newBufferedReader(passwordFile)) {
        password = reader.readLine();
      } catch (IOException e) {
        throw new StartException("cannot read --password-file: " + e, e);
      }
    }
    if (password == null || password.isBlank()) {
      throw new StartException(
          "no password. Set " + PASSWORD_VARIABLE + ", or put one in a --password-file.");
    }
    if (password.startsWith("dev-only")) {
      System.err.println(
          "dbserver: the password is a development default, which is public. Change it, unless"
              + " nobody else can reach the port.");
    }
    return password;
  }
}
