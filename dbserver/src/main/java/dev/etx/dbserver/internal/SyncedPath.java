package dev.etx.dbserver.internal;

import java.io.IOException;
import java.nio.channels.FileChannel;
import org.h2.store.fs.FilePathWrapper;

/** An H2 file system on which a write to a database has reached the disk when it returns. */
public final class SyncedPath extends FilePathWrapper {
  /** Starts {@code DATABASE_PATH()}, which is how an application server recognizes this server. */
  static final String SCHEME = "synced";

  @Override
  public String getScheme() {
    return SCHEME;
  }

  @Override
  public FileChannel open(String mode) throws IOException {
    return super.open(mode.equals("rw") ? "rwd" : mode);
  }
}
