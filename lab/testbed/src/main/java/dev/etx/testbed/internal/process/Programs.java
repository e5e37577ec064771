package dev.etx.testbed.internal.process;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds the programs that children run. */
public final class Programs {
  private Programs() {}

  /** Looks on the PATH and in the sbin directories, which an ordinary user's PATH leaves out. */
  public static Optional<Path> find(String name) {
    String path = Objects.requireNonNullElse(System.getenv("PATH"), "");
    return Stream.concat(entries(path), Stream.of("/usr/sbin", "/usr/local/sbin"))
        .map(directory -> Path.of(directory, name).toAbsolutePath())
        .filter(Files::isExecutable)
        .findFirst();
  }

  /** As {@link #find}, but fails with the name of the Debian package that has the program. */
  public static Path require(String name, String debianPackage) {
    String missing = name + " is missing. Install it: apt-get install " + debianPackage;
    return find(name).orElseThrow(() -> new TestbedException(missing));
  }

  /** The start of a command line for this JDK, with flags that favour a quick start. */
  public static List<String> java(String... arguments) {
    var command = new ArrayList<String>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-XX:-UsePerfData"));
    command.addAll(List.of(arguments));
    return command;
  }

  /** This JVM's class path, valid from any working directory. */
  public static String classPath() {
    return entries(System.getProperty("java.class.path"))
        .map(entry -> Path.of(entry).toAbsolutePath().toString())
        .collect(Collectors.joining(File.pathSeparator));
  }

  public static boolean runningAsRoot() {
    return System.getProperty("user.name").equals("root");
  }

  private static Stream<String> entries(String searchPath) {
    return Stream.of(searchPath.split(File.pathSeparator, -1)).filter(entry -> !entry.isEmpty());
  }
}
