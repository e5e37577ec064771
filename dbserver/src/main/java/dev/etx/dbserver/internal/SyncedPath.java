package dev.etx.dbserver.internal;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.h2.store.fs.FilePath;
import org.h2.store.fs.FilePathWrapper;
import org.h2.store.fs.disk.FilePathDisk;

/** The H2 file system of the served databases. It opens no file but theirs. */
public final class SyncedPath extends FilePathWrapper {
  /** Starts {@code DATABASE_PATH()}, which is how an application server recognizes this server. */
  static final String SCHEME = "synced";

  private static final Map<Path, FileChannel> UNCLAIMED = new ConcurrentHashMap<>();

  /** Hands H2 this channel when it opens the file, and refuses every later opening. */
  static void offer(Path file, FileChannel channel) {
    UNCLAIMED.put(file, channel);
  }

  @Override
  public String getScheme() {
    return SCHEME;
  }

  @Override
  protected FilePath unwrap(String name) {
    return new FilePathDisk().getPath(name.substring(getPrefix().length()));
  }

  @Override
  public FileChannel open(String mode) {
    FileChannel channel = UNCLAIMED.remove(Path.of(getBase().name));
    if (channel == null) {
      throw Confinement.refusal(name);
    }
    return channel;
  }

  /** H2 spills large results and values to temporary files. */
  @Override
  public FilePath createTempFile(String suffix, boolean inTempDir) throws IOException {
    return FilePath.get(TemporaryPath.PREFIX).createTempFile(suffix, true);
  }

  @Override
  public InputStream newInputStream() {
    throw Confinement.refusal(name);
  }

  @Override
  public OutputStream newOutputStream(boolean append) {
    throw Confinement.refusal(name);
  }

  @Override
  public boolean createFile() {
    throw Confinement.refusal(name);
  }

  @Override
  public void createDirectory() {
    throw Confinement.refusal(name);
  }

  @Override
  public void delete() {
    if (exists()) {
      throw Confinement.refusal(name);
    }
  }

  @Override
  public void moveTo(FilePath target, boolean atomicReplace) {
    throw Confinement.refusal(name);
  }

  @Override
  public boolean setReadOnly() {
    return false;
  }
}
