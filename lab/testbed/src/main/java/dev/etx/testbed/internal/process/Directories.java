package dev.etx.testbed.internal.process;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;

/** Scratch directories. */
public final class Directories {
  private Directories() {}

  /** Others may pass through it but not list it: under root, PostgreSQL runs as another user. */
  public static Path createTemporary(String prefix) throws IOException {
    return Files.setPosixFilePermissions(
        Files.createTempDirectory(prefix), PosixFilePermissions.fromString("rwx--x--x"));
  }

  /** Deletes a directory, if it exists, and all in it. Follows no link. */
  public static void delete(Path directory) {
    if (Files.notExists(directory)) {
      return;
    }
    try (var paths = Files.walk(directory)) {
      for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
        Files.deleteIfExists(path);
      }
    } catch (IOException e) {
      throw new TestbedException("could not delete " + directory, e);
    }
  }
}
