package dev.etx.appserver.internal.http.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import jakarta.servlet.ServletException;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.Part;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UnsupportedEncodingException;
import java.util.Collection;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.web.multipart.support.StandardMultipartHttpServletRequest;

/** The request as one attempt sees it: with a body that nobody has read. */
public final class AttemptRequest extends ScratchRequest {
  private final BufferedRequestBody body;
  private final ServletInputStream stream;
  private @Nullable BufferedReader reader;

  public AttemptRequest(HttpServletRequest request, BufferedRequestBody body) {
    super(request);
    this.body = body;
    this.stream = new BodyStream(body.content());
  }

  /** Wrapped as the dispatcher would have wrapped it. */
  public HttpServletRequest resolved() {
    return body.parts() == null ? this : new StandardMultipartHttpServletRequest(this, true);
  }

  @Override
  public ServletInputStream getInputStream() {
    return stream;
  }

  @Override
  public BufferedReader getReader() throws UnsupportedEncodingException {
    if (reader == null) {
      String charset = Objects.requireNonNullElse(getCharacterEncoding(), UTF_8.name());
      reader = new BufferedReader(new InputStreamReader(stream, charset));
    }
    return reader;
  }

  @Override
  public int getContentLength() {
    boolean readByContainer = body.content().length == 0 && !body.isInflated();
    return readByContainer ? super.getContentLength() : body.content().length;
  }

  @Override
  public long getContentLengthLong() {
    return getContentLength();
  }

  @Override
  public @Nullable String getContentType() {
    return getHeader(HttpHeaders.CONTENT_TYPE);
  }

  @Override
  public @Nullable String getCharacterEncoding() {
    return body.contentType() == null ? super.getCharacterEncoding() : UTF_8.name();
  }

  @Override
  public @Nullable String getHeader(String name) {
    if (isHidden(name)) {
      return null;
    }
    String replaced = replacedHeader(name);
    return replaced == null ? super.getHeader(name) : replaced;
  }

  @Override
  public Enumeration<String> getHeaders(String name) {
    if (isHidden(name)) {
      return Collections.emptyEnumeration();
    }
    String replaced = replacedHeader(name);
    return replaced == null ? super.getHeaders(name) : Collections.enumeration(List.of(replaced));
  }

  @Override
  public Enumeration<String> getHeaderNames() {
    List<String> names = Collections.list(super.getHeaderNames());
    names.removeIf(this::isHidden);
    return Collections.enumeration(names);
  }

  /** Code that goes by the header must not inflate the body a second time. */
  private boolean isHidden(String name) {
    return body.isInflated() && name.equalsIgnoreCase(HttpHeaders.CONTENT_ENCODING);
  }

  /** Recoding JSON changes its charset and its length, and inflating changes any body's length. */
  private @Nullable String replacedHeader(String name) {
    if (name.equalsIgnoreCase(HttpHeaders.CONTENT_LENGTH) && super.getContentLength() >= 0) {
      return Integer.toString(getContentLength());
    }
    return name.equalsIgnoreCase(HttpHeaders.CONTENT_TYPE) ? body.contentType() : null;
  }

  @Override
  public Map<String, String[]> getParameterMap() {
    Map<String, String[]> parameters = body.parameters();
    return parameters == null ? super.getParameterMap() : parameters;
  }

  @Override
  public Enumeration<String> getParameterNames() {
    return Collections.enumeration(getParameterMap().keySet());
  }

  @Override
  public String @Nullable [] getParameterValues(String name) {
    String[] values = getParameterMap().get(name);
    return values == null ? null : values.clone();
  }

  @Override
  public @Nullable String getParameter(String name) {
    String[] values = getParameterMap().get(name);
    return values == null || values.length == 0 ? null : values[0];
  }

  @Override
  public Collection<Part> getParts() throws IOException, ServletException {
    List<MemoryPart> parts = body.parts();
    return parts == null ? super.getParts() : List.copyOf(parts);
  }

  @Override
  public @Nullable Part getPart(String name) throws IOException, ServletException {
    return getParts().stream().filter(part -> name.equals(part.getName())).findFirst().orElse(null);
  }
}
