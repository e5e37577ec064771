package dev.etx.appserver.internal.http.answer;

import jakarta.servlet.http.Cookie;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.nio.charset.Charset;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** The status, headers and cookies of a response, kept from the real one. */
class BufferedHead extends HttpServletResponseWrapper {
  private static final Pattern CHARSET =
      Pattern.compile(";\\s*charset=\"?([^;\"\\s]+)\"?", Pattern.CASE_INSENSITIVE);
  private static final DateTimeFormatter HTTP_DATE =
      DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.US)
          .withZone(ZoneOffset.UTC);

  private final Map<String, List<String>> headers = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
  private final List<Cookie> cookies = new ArrayList<>();
  private int status = SC_OK;
  private @Nullable String mediaType;
  private @Nullable String charset;
  private @Nullable Locale locale;

  BufferedHead(HttpServletResponse real) {
    super(real);
  }

  final List<HttpHeader> headers() {
    List<HttpHeader> all = new ArrayList<>();
    headers.forEach(
        (name, values) -> values.forEach(value -> all.add(new HttpHeader(name, value))));
    return all;
  }

  public final List<Cookie> cookies() {
    return cookies;
  }

  @Override
  public void reset() {
    headers.clear();
    cookies.clear();
    status = SC_OK;
    mediaType = null;
    charset = null;
    locale = null;
  }

  @Override
  public void setStatus(int status) {
    if (!isCommitted()) {
      this.status = status;
    }
  }

  @Override
  public int getStatus() {
    return status;
  }

  @Override
  public void addCookie(Cookie cookie) {
    cookies.add(cookie);
  }

  @Override
  public void setHeader(String name, @Nullable String value) {
    headers.remove(name);
    addHeader(name, value);
  }

  @Override
  public void addHeader(String name, @Nullable String value) {
    if (name.equalsIgnoreCase(HttpHeaders.CONTENT_TYPE)) {
      setContentType(value);
    } else if (value != null && !framesTheBody(name)) {
      headers.computeIfAbsent(name, absent -> new ArrayList<>(1)).add(value);
    }
  }

  private static boolean framesTheBody(String name) {
    return name.equalsIgnoreCase(HttpHeaders.CONTENT_LENGTH)
        || name.equalsIgnoreCase(HttpHeaders.TRANSFER_ENCODING);
  }

  @Override
  public void setIntHeader(String name, int value) {
    setHeader(name, Integer.toString(value));
  }

  @Override
  public void addIntHeader(String name, int value) {
    addHeader(name, Integer.toString(value));
  }

  @Override
  public void setDateHeader(String name, long millis) {
    setHeader(name, HTTP_DATE.format(Instant.ofEpochMilli(millis)));
  }

  @Override
  public void addDateHeader(String name, long millis) {
    addHeader(name, HTTP_DATE.format(Instant.ofEpochMilli(millis)));
  }

  @Override
  public boolean containsHeader(String name) {
    return headers.containsKey(name) || super.containsHeader(name);
  }

  @Override
  public @Nullable String getHeader(String name) {
    List<String> values = headers.get(name);
    return values == null ? super.getHeader(name) : values.get(0);
  }

  @Override
  public Collection<String> getHeaders(String name) {
    List<String> values = headers.get(name);
    return values == null ? super.getHeaders(name) : List.copyOf(values);
  }

  @Override
  public Collection<String> getHeaderNames() {
    Set<String> names = new LinkedHashSet<>(super.getHeaderNames());
    names.addAll(headers.keySet());
    return names;
  }

  @Override
  public void setContentType(@Nullable String type) {
    if (type == null) {
      mediaType = null;
      charset = null;
    } else {
      Matcher declared = CHARSET.matcher(type);
      if (declared.find()) {
        setCharacterEncoding(declared.group(1));
      }
      mediaType = declared.replaceFirst("");
    }
    updateContentType();
  }

  @Override
  public @Nullable String getContentType() {
    return mediaType == null || charset == null ? mediaType : mediaType + ";charset=" + charset;
  }

  @Override
  public void setCharacterEncoding(@Nullable String charset) {
    this.charset = charset;
    updateContentType();
  }

  @Override
  public void setCharacterEncoding(@Nullable Charset charset) {
    setCharacterEncoding(charset == null ? null : charset.name());
  }

  @Override
  public String getCharacterEncoding() {
    return charset == null ? super.getCharacterEncoding() : charset;
  }

  private void updateContentType() {
    String type = getContentType();
    if (type == null) {
      headers.remove(HttpHeaders.CONTENT_TYPE);
    } else {
      headers.put(HttpHeaders.CONTENT_TYPE, List.of(type));
    }
  }

  @Override
  public void setLocale(@Nullable Locale locale) {
    this.locale = locale;
    setHeader(HttpHeaders.CONTENT_LANGUAGE, locale == null ? null : locale.toLanguageTag());
  }

  @Override
  public Locale getLocale() {
    return locale == null ? super.getLocale() : locale;
  }

  @Override
  public void setContentLength(int length) {}

  @Override
  public void setContentLengthLong(long length) {}

  @Override
  public void setTrailerFields(Supplier<Map<String, String>> trailers) {
    throw new IllegalStateException("an @ExactlyOnce answer has no trailers: use headers");
  }
}
