package dev.etx.dbserver.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.h2.store.fs.FilePath;
import org.h2.store.fs.disk.FilePathDisk;

/** Stands in for H2's disk file systems, and reaches only the server's temporary files. */
final class TemporaryPath extends FilePathDisk {
  /** The name that H2 asks for when it wants a temporary file. */
  static final String PREFIX = "h2tmp";

  private final String scheme;
  private final Path directory;

  TemporaryPath(String scheme, Path directory) {
    this.scheme = scheme;
    this.directory = directory;
  }

  @Override
  public String getScheme() {
    return scheme;
  }

  @Override
  public FilePathDisk getPath(String path) {
    TemporaryPath file = new TemporaryPath(scheme, directory);
    file.name = path.equals(PREFIX) ? directory.toString() : path;
    if (!Path.of(file.name).normalize().startsWith(directory)) {
      throw Confinement.refusal(path);
    }
    return file;
  }

  @Override
  public FilePath createTempFile(String suffix, boolean inTempDir) throws IOException {
    return getPath(Files.createTempFile(directory, PREFIX, suffix).toString());
  }
}
