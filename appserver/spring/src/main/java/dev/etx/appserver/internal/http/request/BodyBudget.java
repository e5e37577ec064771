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

  /** Starts to charge for one request's body. */
  public Charge open() {
    return new Charge();
  }

  /** Other requests hold too much for this body to be read now. */
  public static final class ExhaustedException extends IOException {
    private static final long serialVersionUID = 1;
  }

  /**
   * What one request holds, until it is closed. That is the longest of its streams: a body that
   * fits its limit compressed and inflated must also fit the smallest budget.
   */
  public final class Charge implements AutoCloseable {
    private long chargedBytes;

    InputStream meter(InputStream source) {
      return new Metered(source, this);
    }

    private void raiseTo(long readBytes) throws ExhaustedException {
      long due = readBytes - FREE_BYTES - chargedBytes;
      if (due > 0) {
        chargedBytes += due;
        if (usedBytes.addAndGet(due) > limitBytes) {
          throw new ExhaustedException();
        }
      }
    }

    @Override
    public void close() {
      if (chargedBytes > 0) {
        usedBytes.addAndGet(-chargedBytes);
        chargedBytes = 0;
      }
    }
  }

  private static final class Metered extends FilterInputStream {
    private final Charge charge;
    private long readBytes;

    Metered(InputStream source, Charge charge) {
      super(source);
      this.charge = charge;
    }

    @Override
    public int read() throws IOException {
      int value = super.read();
      count(value < 0 ? 0 : 1);
      return value;
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      int count = super.read(buffer, offset, length);
      count(Math.max(0, count));
      return count;
    }

    private void count(int bytes) throws ExhaustedException {
      readBytes += bytes;
      charge.raiseTo(readBytes);
    }
  }
}
