package dev.etx.appserver.internal.http.request;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Bounds the memory that all buffered bodies take together. Bytes count as they arrive, so a client
 * cannot reserve any by announcing a length. Small bodies are free, so large ones never crowd them
 * out.
 */
public final class BodyBudget {
  static final int FREE_BYTES = 16 * 1024;

  private final long limitBytes;
  private final AtomicLong usedBytes = new AtomicLong();

  public BodyBudget(long limitBytes) {
    this.limitBytes = limitBytes;
  }

  /** A sixteenth of the heap, since parsing makes several copies; but always one whole body. */
  public static BodyBudget forBodiesOf(long maxBodyBytes) {
    return new BodyBudget(Math.max(maxBodyBytes, Runtime.getRuntime().maxMemory() / 16));
  }

  /** Charges for what is read, until the returned stream is closed. That leaves the source open. */
  public InputStream meter(InputStream source) {
    return new Metered(source);
  }

  /** Other requests hold too much for this body to be read now. */
  public static final class ExhaustedException extends IOException {
    private static final long serialVersionUID = 1;
  }

  private final class Metered extends FilterInputStream {
    private long readBytes;
    private long chargedBytes;

    Metered(InputStream source) {
      super(source);
    }

    @Override
    public int read() throws IOException {
      int value = super.read();
      charge(value < 0 ? 0 : 1);
      return value;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int count = super.read(buffer, offset, length);
      charge(Math.max(0, count));
      return count;
    }

    @Override
    public void close() {
      if (chargedBytes > 0) {
        usedBytes.addAndGet(-chargedBytes);
        chargedBytes = 0;
      }
    }

    private void charge(int count) throws ExhaustedException {
      readBytes += count;
      if (readBytes > FREE_BYTES && count > 0) {
        long due = Math.min(count, readBytes - FREE_BYTES);
        chargedBytes += due;
        if (usedBytes.addAndGet(due) > limitBytes) {
          throw new ExhaustedException();
        }
      }
    }
  }
}
