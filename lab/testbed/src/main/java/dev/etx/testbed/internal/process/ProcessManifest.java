package dev.etx.testbed.internal.process;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The record of a detached workspace: a version line, the directory, and a line per process with
 * its id and start time. Ids are reused, so a process is only ours if both match.
 */
public final class ProcessManifest {
  private static final String VERSION = "etx-testbed 1";
  private static final int STAT_START_TIME = 19;

  private ProcessManifest() {}

  static void write(Path file, Path directory, List<ChildProcess> children) {
    var lines = new ArrayList<>(List.of(VERSION, directory.toString()));
    children.forEach(child -> lines.add(identity(child.handle())));
    try {
      Files.createDirectories(file.toAbsolutePath().getParent());
      Files.write(file, lines);
    } catch (IOException e) {
      throw new TestbedException("could not write " + file, e);
    }
  }

  /** The recorded processes that still run, in the order they were started. */
  public static List<ProcessHandle> running(Path file) {
    return read(file).stream().skip(2).flatMap(line -> process(line).stream()).toList();
  }

  /** Kills what still runs, deletes the workspace and the file, and says how many it killed. */
  public static int stop(Path file) {
    List<ProcessHandle> running = running(file);
    for (int i = running.size() - 1; i >= 0; i--) {
      Signals.killTree(running.get(i));
    }
    Directories.delete(Path.of(read(file).get(1)));
    Directories.delete(file);
    return running.size();
  }

  private static List<String> read(Path file) {
    List<String> lines;
    try {
      lines = Files.readAllLines(file);
    } catch (IOException e) {
      throw new TestbedException("could not read " + file, e);
    }
    if (lines.size() < 2
        || !lines.get(0).equals(VERSION)
        || !lines.get(1).matches("/(.*/)?" + Workspace.PREFIX + "\\d+")
        || !lines.stream().skip(2).allMatch(line -> line.matches("\\d{1,18} \\S+"))) {
      throw new TestbedException(
          file + " is damaged or from another version. Stop its processes by hand and delete it.");
    }
    return lines;
  }

  private static Optional<ProcessHandle> process(String line) {
    return ProcessHandle.of(Long.parseLong(line.substring(0, line.indexOf(' '))))
        .filter(process -> identity(process).equals(line) && !Signals.isGone(process));
  }

  /** Linux counts a start time from boot. The JDK's form of it moves when the clock is set. */
  private static String identity(ProcessHandle process) {
    String started;
    try {
      Path file = Path.of("/proc", Long.toString(process.pid()), "stat");
      String stat = Files.readString(file, StandardCharsets.ISO_8859_1);
      started = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1)[STAT_START_TIME];
    } catch (IOException noProcFileSystem) {
      started = process.info().startInstant().map(Object::toString).orElse("unknown");
    }
    return process.pid() + " " + started;
  }
}
