package dev.etx.appserver.internal.http.answer;

import dev.etx.appserver.internal.register.Bytes;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import java.io.ByteArrayOutputStream;
import java.io.IOException;

/** The body of a response that nobody sees yet. */
final class BufferedBody extends ServletOutputStream {
  private final ByteArrayOutputStream content = new ByteArrayOutputStream(256);
  private final int maxBytes;
  private boolean overflowed;

  BufferedBody(int maxBytes) {
    this.maxBytes = maxBytes;
  }

  @Override
  public void write(int value) throws IOException {
    reserve(1);
    content.write(value);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    reserve(length);
    content.write(bytes, offset, length);
  }

  /** Throws to stop a handler that would write for ever, and remembers in case it is swallowed. */
  private void reserve(int length) throws IOException {
    if (length > maxBytes - content.size()) {
      overflowed = true;
      throw new IOException("the result is over etx.http.max-result-size, " + maxBytes + " bytes");
    }
  }

  boolean overflowed() {
    return overflowed;
  }

  void clear() {
    content.reset();
  }

  Bytes content() {
    return Bytes.of(content.toByteArray());
  }

  @Override
  public boolean isReady() {
    return true;
  }

  @Override
  public void setWriteListener(WriteListener listener) {
    throw new IllegalStateException("an @ExactlyOnce handler cannot write asynchronously");
  }
}
