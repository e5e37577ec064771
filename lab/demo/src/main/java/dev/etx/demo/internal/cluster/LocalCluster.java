package dev.etx.demo.internal.cluster;

import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.ProcessManifest;
import java.io.IOException;
import java.io.Writer;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.Callable;

/** The files by which later commands find the cluster that {@code etx up} started. */
public final class LocalCluster {
  private final Path directory;

  private LocalCluster(Path directory) {
    this.directory = directory.toAbsolutePath();
  }

  /** In ETX_STATE_DIR, or else in .etx at the root of the checkout. */
  public static LocalCluster locate() {
    String chosen = System.getenv("ETX_STATE_DIR");
    return new LocalCluster(
        chosen != null && !chosen.isBlank()
            ? Path.of(chosen)
            : Path.of(System.getProperty("etx.root", "."), ".etx"));
  }

  /** The servers' URLs. Empty unless some process still runs, as their ports may be another's. */
  public List<String> servers() throws IOException {
    return isRunning() ? Files.readAllLines(serverList()) : List.of();
  }

  /** Its admin token, unless that would go to a server that is not its own. */
  public Optional<String> tokenFor(List<String> urls) throws IOException {
    return servers().containsAll(urls)
        ? Optional.of(Files.readString(adminToken()))
        : Optional.empty();
  }

  boolean isRunning() {
    return Files.exists(manifest()) && !ProcessManifest.running(manifest()).isEmpty();
  }

  /** Makes a change while no other up or down can. */
  <T> T exclusively(Callable<T> change) throws Exception {
    Path file = Files.createDirectories(directory).resolve("lock");
    try (var lock = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      if (lock.tryLock() == null) {
        throw new IllegalStateException("Another 'etx up' or 'etx down' is under way. Let it end.");
      }
      return change.call();
    }
  }

  /** Writes the cluster down and lets it outlive this process. */
  void adopt(BankCluster cluster) throws IOException {
    Files.write(serverList(), cluster.uris().stream().map(URI::toString).toList());
    Files.writeString(createPrivate(adminToken()), cluster.adminToken());
    var properties = new Properties();
    properties.setProperty("etx.cluster", "bank");
    properties.setProperty("etx.home", cluster.east().name());
    for (TestDatabase database : cluster.databases()) {
      String prefix = "etx.databases." + database.name();
      properties.setProperty(prefix + ".url", database.url());
      properties.setProperty(prefix + ".username", database.user());
      properties.setProperty(prefix + ".password", database.password());
    }
    try (Writer out = Files.newBufferedWriter(createPrivate(settings()))) {
      properties.store(out, "The local cluster's databases");
    }
    cluster.workspace().detach(manifest());
  }

  /** Ends what still runs, deletes its files, and says how many processes that was. */
  int stop() throws IOException {
    int stopped = Files.exists(manifest()) ? ProcessManifest.stop(manifest()) : 0;
    for (Path file : List.of(serverList(), adminToken(), settings())) {
      Files.deleteIfExists(file);
    }
    return stopped;
  }

  Path adminToken() {
    return directory.resolve("admin-token");
  }

  Path settings() {
    return directory.resolve("databases.properties");
  }

  private Path serverList() {
    return directory.resolve("servers");
  }

  private Path manifest() {
    return directory.resolve("processes");
  }

  private static Path createPrivate(Path file) throws IOException {
    var ownerOnly = PosixFilePermissions.fromString("rw-------");
    return Files.createFile(file, PosixFilePermissions.asFileAttribute(ownerOnly));
  }
}
