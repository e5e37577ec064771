package dev.etx.appserver.internal.http.request;

import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import java.io.ByteArrayInputStream;

/** One reading of a body that is held in memory. */
final class BodyStream extends ServletInputStream {
  private final ByteArrayInputStream content;

  BodyStream(byte[] content) {
    this.content = new ByteArrayInputStream(content);
  }

  @Override
  public int read() {
    return content.read();
  }

  @Override
  public int read(byte[] into, int offset, int length) {
    return content.read(into, offset, length);
  }

  @Override
  public int available() {
    return content.available();
  }

  @Override
  public boolean isFinished() {
    return available() == 0;
  }

  @Override
  public boolean isReady() {
    return true;
  }

  @Override
  public void setReadListener(ReadListener listener) {
    throw new IllegalStateException("an @ExactlyOnce handler cannot read asynchronously");
  }
}
