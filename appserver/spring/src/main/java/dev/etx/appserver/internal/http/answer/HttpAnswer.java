package dev.etx.appserver.internal.http.answer;

import dev.etx.appserver.internal.register.Bytes;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.springframework.http.HttpHeaders;

/** A complete response. Its length is its body's, so no header states it. */
public record HttpAnswer(int status, List<HttpHeader> headers, Bytes body) {
  public HttpAnswer {
    headers = List.copyOf(headers);
  }

  /** The same answer with only those headers whose names pass. */
  public HttpAnswer keeping(Predicate<String> names) {
    List<HttpHeader> kept = new ArrayList<>(headers);
    kept.removeIf(header -> !names.test(header.name()));
    return new HttpAnswer(status, kept, body);
  }

  /** The same answer with this as the only value of a header. */
  public HttpAnswer with(String name, String value) {
    List<HttpHeader> changed = new ArrayList<>(headers);
    changed.removeIf(header -> header.name().equalsIgnoreCase(name));
    changed.add(new HttpHeader(name, value));
    return new HttpAnswer(status, changed, body);
  }

  public void send(HttpServletResponse response) throws IOException {
    response.setStatus(status);
    Set<String> seen = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    for (HttpHeader header : headers) {
      if (header.name().equalsIgnoreCase(HttpHeaders.CONTENT_TYPE)) {
        response.setContentType(header.value());
      } else if (seen.add(header.name()) && !accumulates(header.name())) {
        response.setHeader(header.name(), header.value());
      } else {
        response.addHeader(header.name(), header.value());
      }
    }
    if (body.length() > 0) {
      response.setContentLength(body.length());
      response.getOutputStream().write(body.toArray());
    }
  }

  /** Filters set these too, for sessions and for CORS, and their values must survive. */
  private static boolean accumulates(String name) {
    return name.equalsIgnoreCase(HttpHeaders.SET_COOKIE) || name.equalsIgnoreCase(HttpHeaders.VARY);
  }
}
