package dev.etx.appserver.internal.http.answer;

import dev.etx.appserver.internal.register.Bytes;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.http.HttpServletResponse;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.UnsupportedEncodingException;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** The response that one attempt writes to. Nothing of it reaches the client by itself. */
public final class BufferedResponse extends BufferedHead {
  private final BufferedBody body;
  private @Nullable PrintWriter writer;
  private @Nullable String errorMessage;

  /** After sendError or sendRedirect, a container ignores whatever else the handler writes. */
  private boolean ended;

  public BufferedResponse(HttpServletResponse real, int maxBytes) {
    super(real);
    this.body = new BufferedBody(maxBytes);
  }

  public HttpAnswer answer() {
    flushBuffer();
    boolean bodiless = ended || getStatus() == SC_NO_CONTENT || getStatus() == SC_NOT_MODIFIED;
    return new HttpAnswer(getStatus(), headers(), bodiless ? Bytes.EMPTY : body.content());
  }

  public boolean overflowed() {
    flushBuffer();
    return body.overflowed();
  }

  /** What was passed to sendError, which leaves the body to an error page; null if not called. */
  public @Nullable String errorMessage() {
    return errorMessage;
  }

  /** Makes way for another body. The other headers stay, as they do in a container. */
  public void discardContent() {
    resetBuffer();
    writer = null;
    ended = false;
    errorMessage = null;
    setContentType(null);
    setHeader(HttpHeaders.CONTENT_DISPOSITION, null);
  }

  @Override
  public ServletOutputStream getOutputStream() {
    return body;
  }

  @Override
  public PrintWriter getWriter() throws UnsupportedEncodingException {
    if (writer == null) {
      String charset = getCharacterEncoding();
      setCharacterEncoding(charset);
      writer = new PrintWriter(new OutputStreamWriter(body, charset));
    }
    return writer;
  }

  @Override
  public void setCharacterEncoding(@Nullable String charset) {
    // The header must keep naming the charset that the writer uses.
    if (writer == null) {
      super.setCharacterEncoding(charset);
    }
  }

  @Override
  public void sendError(int status) {
    sendError(status, null);
  }

  @Override
  public void sendError(int status, @Nullable String message) {
    setStatus(status);
    errorMessage = message == null ? "" : message;
    ended = true;
  }

  @Override
  public void sendRedirect(String location) {
    sendRedirect(location, SC_FOUND, true);
  }

  @Override
  public void sendRedirect(String location, int status) {
    sendRedirect(location, status, true);
  }

  @Override
  public void sendRedirect(String location, boolean clearBuffer) {
    sendRedirect(location, SC_FOUND, clearBuffer);
  }

  /** A relative location stays relative, so that a replay does not point at a dead server. */
  @Override
  public void sendRedirect(String location, int status, boolean clearBuffer) {
    setStatus(status);
    setHeader(HttpHeaders.LOCATION, location);
    ended = clearBuffer;
  }

  @Override
  public boolean isCommitted() {
    return ended;
  }

  @Override
  public void flushBuffer() {
    if (writer != null) {
      writer.flush();
    }
  }

  @Override
  public void resetBuffer() {
    flushBuffer();
    body.clear();
  }

  @Override
  public void reset() {
    discardContent();
    super.reset();
  }

  @Override
  public void setBufferSize(int size) {}
}
