package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** The last release of Etx, which this build must stay compatible with. */
public final class LastRelease {
  private static final String COMMIT = "0a99f006a18d9d434784b99d128f123b1be89bee";

  /** Its published modules, and the bank, by the folders that they had in that commit. */
  private static final List<String> MODULES =
      List.of(
          "client",
          "client-spring",
          "consensus",
          "dbserver",
          "appserver",
          "registers-etcd",
          "examples/bank");

  private static final String DBSERVER_JAR = "etx.dbserver-jar";

  private final Path jars;

  private LastRelease(Path jars) {
    this.jars = jars;
  }

  /** The first call in a checkout builds it into target/release, which takes git and Maven. */
  public static LastRelease get() {
    return new LastRelease(ReleaseBuild.jars(BankProgram.root(), COMMIT, MODULES));
  }

  /** The jars that applications depend on. */
  public List<Path> libraries() {
    try (var files = Files.list(jars)) {
      return files.filter(LastRelease::isLibrary).sorted().toList();
    } catch (IOException e) {
      throw new TestbedException("could not list " + jars, e);
    }
  }

  /** Whether this is named as one of Etx's library jars, of any version. */
  public static boolean isLibrary(Path file) {
    return String.valueOf(file.getFileName()).matches("etx-.*(?<!-tests)\\.jar");
  }

  /** Starts these servers as the released bank, and does not wait. Their next start is as usual. */
  public void start(BankCluster cluster, List<BankServer> servers) {
    List<String> program =
        BankProgram.of(jars.resolve("bank.jar"))
            .command(List.of(), Boolean.getBoolean("etx.quick-starts"), cluster.workspace());
    servers.forEach(server -> server.start(program));
  }

  /** Starts a database server. H2 is the released dbserver, until it is restarted. */
  public DatabaseServer start(Workspace workspace, DatabaseKind kind, String database) {
    return withDbserver(() -> kind.start(workspace, List.of(database)));
  }

  /** Kills an H2 server, and starts the released dbserver on its files. */
  public void restart(DatabaseServer server) {
    withDbserver(
        () -> {
          server.restart();
          return server;
        });
  }

  private DatabaseServer withDbserver(Supplier<DatabaseServer> start) {
    System.setProperty(DBSERVER_JAR, jars.resolve("dbserver.jar").toString());
    try {
      return start.get();
    } finally {
      System.clearProperty(DBSERVER_JAR);
    }
  }
}
