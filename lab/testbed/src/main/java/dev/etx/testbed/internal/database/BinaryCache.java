package dev.etx.testbed.internal.database;

import dev.etx.testbed.internal.process.Directories;
import dev.etx.testbed.internal.process.TestbedException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;

/** Keeps a database's unpacked programs in the temporary directory, once per user and version. */
final class BinaryCache {
  /** Fills an empty directory. */
  interface Unpacker {
    void unpackInto(Path directory) throws IOException;
  }

  private BinaryCache() {}

  /** A jar that lab/testbed/pom.xml copies under -Pfull, and that is on no class path. */
  static Path fetchedJar(String name) {
    Path jar =
        Path.of(System.getProperty("etx.root", ""), "lab", "testbed", "target", "databases", name);
    if (Files.notExists(jar)) {
      throw new TestbedException(
          jar + " is missing. Fetch it: mvn -Pfull -pl lab/testbed -am process-resources");
    }
    return jar;
  }

  static Path install(String product, long checksum, Unpacker unpacker) throws IOException {
    Path staging = Directories.createTemporary("etx-" + product + "-");
    try {
      var me = Files.getOwner(staging);
      Path cache =
          staging.resolveSibling("etx-%s-%s-%x".formatted(product, me.getName(), checksum));
      if (Files.notExists(cache)) {
        unpacker.unpackInto(staging);
        publish(staging, cache);
      }
      if (!Files.getOwner(cache, LinkOption.NOFOLLOW_LINKS).equals(me)) {
        throw new TestbedException(cache + " belongs to another user. Delete it.");
      }
      return cache;
    } finally {
      Directories.delete(staging);
    }
  }

  static void untar(InputStream archive, Path directory) throws IOException {
    var everyoneMayRun = PosixFilePermissions.fromString("rwxr-xr-x");
    try (var tar = new TarArchiveInputStream(archive)) {
      for (var entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
        Path target = entry.resolveIn(directory);
        Files.createDirectories(entry.isDirectory() ? target : target.getParent());
        if (entry.isSymbolicLink()) {
          Files.createSymbolicLink(target, Path.of(entry.getLinkName()));
        } else {
          if (!entry.isDirectory()) {
            Files.copy(tar, target);
          }
          Files.setPosixFilePermissions(target, everyoneMayRun);
        }
      }
    }
  }

  private static void publish(Path staging, Path cache) throws IOException {
    try {
      Files.move(staging, cache, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      // Another JVM may have been quicker.
      if (Files.notExists(cache)) {
        throw e;
      }
    }
  }
}
