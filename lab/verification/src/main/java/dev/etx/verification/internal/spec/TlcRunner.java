package dev.etx.verification.internal.spec;

import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.springframework.util.FileSystemUtils;
import tlc2.TLC;

/**
 * Runs the model checker. Each run is a process of its own, because TLC keeps its state in static
 * fields and exits when it is done.
 *
 * @param brief the run is too short to repay the optimizing compiler
 */
public record TlcRunner(int workers, Duration limit, boolean brief) {

  /**
   * Checks a module.
   *
   * @param modules the text of that module and of those it uses, by file name
   * @throws IOException if TLC reaches no verdict, as on a syntax error or at the time limit
   */
  public TlcOutput run(
      Map<String, String> modules, String module, String configuration, String... options)
      throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("etx-tlc");
    try {
      for (Map.Entry<String, String> file : modules.entrySet()) {
        Files.writeString(folder.resolve(file.getKey()), file.getValue());
      }
      Files.writeString(folder.resolve(module + ".cfg"), configuration);
      Path log = folder.resolve("tlc.log");
      Process process =
          new ProcessBuilder(command(folder, module, options))
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      int status = await(process, folder, module);
      return TlcOutput.of(module, status, Files.readString(log));
    } finally {
      delete(folder);
    }
  }

  private int await(Process process, Path folder, String module)
      throws IOException, InterruptedException {
    var onInterrupt =
        new Thread(
            () -> {
              process.destroyForcibly().onExit().join();
              delete(folder);
            });
    Runtime.getRuntime().addShutdownHook(onInterrupt);
    try {
      if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
        throw new IOException(
            "TLC did not finish %s in %d s. Raise --timeout.".formatted(module, limit.toSeconds()));
      }
      return process.exitValue();
    } finally {
      process.destroyForcibly().onExit().join();
      Runtime.getRuntime().removeShutdownHook(onInterrupt);
    }
  }

  private List<String> command(Path folder, String module, String... options) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.add(workers > 1 ? "-XX:+UseParallelGC" : "-XX:+UseSerialGC");
    if (brief) {
      command.add("-XX:TieredStopAtLevel=1");
    }
    command.addAll(List.of("-Xmx2g", "-Xss16m", "-Dfile.encoding=UTF-8"));
    command.addAll(List.of("-Djava.io.tmpdir=" + folder, "-cp", jar(), TLC.class.getName()));
    // A state with no successor is the end of a request, so deadlock is not checked.
    command.addAll(List.of("-deadlock", "-checkpoint", "0", "-workers", String.valueOf(workers)));
    command.addAll(List.of(options));
    command.add(module);
    return command;
  }

  private static String jar() throws IOException {
    try {
      return Path.of(TLC.class.getProtectionDomain().getCodeSource().getLocation().toURI())
          .toString();
    } catch (URISyntaxException e) {
      throw new IOException("cannot find TLC's jar on the class path", e);
    }
  }

  private static void delete(Path folder) {
    FileSystemUtils.deleteRecursively(folder.toFile());
  }
}
