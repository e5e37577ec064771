package dev.etx.dbserver.internal;

import java.io.FilterInputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import org.jspecify.annotations.Nullable;

/**
 * A client's connection. Its requests pass their database's gate, and its answers wait for the
 * disk. H2 gives each connection a thread of its own.
 */
final class ClientSocket extends Socket {
  private static final ThreadLocal<@Nullable ServedDatabase> DATABASE = new ThreadLocal<>();

  /** Says which database the calling thread's client has asked for. */
  static void serve(ServedDatabase database) {
    DATABASE.set(database);
  }

  @Override
  public InputStream getInputStream() throws IOException {
    return new FilterInputStream(super.getInputStream()) {
      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        ServedDatabase database = DATABASE.get();
        if (database == null) {
          return in.read(into, offset, length);
        }
        database.gate().leave();
        int read = in.read(into, offset, length);
        if (read > 0) {
          database.gate().enter();
        }
        return read;
      }
    };
  }

  @Override
  public OutputStream getOutputStream() throws IOException {
    return new FilterOutputStream(super.getOutputStream()) {
      @Override
      public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        ServedDatabase database = DATABASE.get();
        if (database != null) {
          database.gate().leave();
          database.awaitSynced();
        }
        out.write(bytes, offset, length);
      }
    };
  }

  @Override
  public synchronized void close() throws IOException {
    ServedDatabase database = DATABASE.get();
    if (database != null) {
      database.gate().leave();
    }
    super.close();
  }
}
