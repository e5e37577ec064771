package dev.etx.dbserver.internal;

import java.io.File;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.Stream;

/** The directory of one server, locked against a second. */
final class DataDirectory {
  private final Path path;

  /** Kept because the lock ends with its channel. */
  @SuppressWarnings("UnusedVariable")
  private final FileLock lock;

  private DataDirectory(Path path, FileLock lock) {
    this.path = path;
    this.lock = lock;
  }

  static DataDirectory lock(Path given) throws StartException {
    try {
      Path path = Files.createDirectories(given.toAbsolutePath()).toRealPath();
      if (path.toString().contains(";")
          || (path.toString().contains("\\") && File.separatorChar == '/')) {
        throw new StartException(
            "--dir " + path + " has a ; or \\, which H2 misreads. Choose another.");
      }
      FileLock lock = open(path.resolve("dbserver.lock")).tryLock();
      if (lock == null) {
        throw new StartException(
            "--dir " + path + " is in use. Stop the other dbserver, or choose another.");
      }
      DataDirectory directory = new DataDirectory(path, lock);
      directory.clearTemporaryFiles();
      syncParents(path);
      return directory;
    } catch (IOException e) {
      throw new StartException("cannot use --dir (" + e + "). Name a writable directory.", e);
    }
  }

  Path temporaryFiles() {
    return path.resolve("dbserver.tmp");
  }

  Path resolve(String name) {
    return path.resolve(name);
  }

  /** Opens a file, and makes sure that a power cut does not take its name away. */
  FileChannel open(String name) throws IOException {
    FileChannel channel = open(path.resolve(name));
    syncEntries(path);
    return channel;
  }

  private void clearTemporaryFiles() throws IOException {
    try (Stream<Path> files = Files.list(Files.createDirectories(temporaryFiles()))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Files.delete(file);
      }
    }
  }

  private static FileChannel open(Path file) throws IOException {
    return FileChannel.open(
        file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
  }

  /**
   * Any directory up to the file system's root may be new, made by this start or by one that was
   * killed before it got here.
   */
  private static void syncParents(Path directory) throws IOException {
    Path parent = directory.getParent();
    if (File.separatorChar == '/' && parent != null && device(parent).equals(device(directory))) {
      if (Files.isWritable(parent)) {
        syncEntries(parent);
      }
      syncParents(parent);
    }
  }

  private static Object device(Path directory) throws IOException {
    return Files.getAttribute(directory, "unix:dev");
  }

  private static void syncEntries(Path directory) throws IOException {
    // Windows opens no directory, and a parent may be closed to this user.
    if (File.separatorChar == '/' && Files.isReadable(directory)) {
      try (FileChannel entries = FileChannel.open(directory)) {
        entries.force(true);
      }
    }
  }
}
