package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * Starts the bank from a class-data archive of the JDK and its libraries, which takes a third less
 * processor time. Making the archive costs about as much as ten starts save.
 *
 * <p>None of this project's code is in it or kept beside it, so no edit can meet a stale class.
 */
final class ClassArchive {
  private ClassArchive() {}

  /** What stands in a java command line in place of {@code -jar bank.jar}. */
  static synchronized List<String> arguments(Path bank, Path archives, Workspace workspace) {
    try (var jar = new UnpackedJar(bank)) {
      String jvm = System.getProperty("java.home") + System.getProperty("java.vm.version");
      Path cache = archives.resolve(jar.librariesDigest(jvm + archives));
      Path archive = Files.createDirectories(cache).resolve("libraries.jsa");
      List<Path> libraries = jar.libraryPath(cache);
      // The JVM takes an archive only if its class path starts with the archive's own.
      var classPath = new ArrayList<>(libraries);
      classPath.addAll(jar.unpackOwn(workspace.privateDirectory("bank")));
      var arguments = new ArrayList<>(List.of("-cp", join(classPath), jar.mainClass()));
      try (var lock =
          FileChannel.open(
              cache.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
        lock.lock();
        if (Files.notExists(archive)) {
          jar.unpackLibraries(cache);
          dump(workspace, rehearse(workspace, arguments), libraries, archive);
        }
      }
      arguments.add(0, "-XX:SharedArchiveFile=" + archive);
      return arguments;
    } catch (IOException e) {
      throw new TestbedException("could not unpack " + bank, e);
    }
  }

  /** Runs a lone server on embedded databases, and lists the classes that it loads. */
  private static Path rehearse(Workspace workspace, List<String> arguments) throws IOException {
    Path list = workspace.directory().resolve("classes.list");
    List<String> command = Programs.java("-XX:DumpLoadedClassList=" + list);
    command.addAll(arguments);
    Map<String, String> settings =
        Map.of(
            "etx.databases.east.url", "jdbc:h2:mem:east",
            "etx.databases.west.url", "jdbc:h2:mem:west");
    var server = new BankServer("rehearsal", workspace, command, settings, Map.of());
    server.start();
    server.awaitReady();
    server.post("/accounts", "rehearsal", "{\"id\":\"west-1\",\"balance\":1}");
    server.get("/actuator/prometheus");
    server.terminate();
    server.process().awaitExit();
    List<String> classes = Files.readAllLines(list);
    return Files.write(list, classes.stream().filter(line -> !line.contains("dev/etx/")).toList());
  }

  private static void dump(Workspace workspace, Path list, List<Path> libraries, Path archive)
      throws IOException {
    Path draft = archive.resolveSibling("draft.jsa");
    List<String> command = Programs.java("-Xshare:dump", "-Xmx256m", "-cp", join(libraries));
    command.addAll(List.of("-XX:SharedClassListFile=" + list, "-XX:SharedArchiveFile=" + draft));
    workspace.launch("class-archive", command, Map.of()).awaitSuccess();
    Files.move(draft, archive, StandardCopyOption.ATOMIC_MOVE);
  }

  private static String join(List<Path> classPath) {
    return classPath.stream().map(Path::toString).collect(Collectors.joining(File.pathSeparator));
  }
}
