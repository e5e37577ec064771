package dev.etx.appserver.internal.admin;

import dev.etx.appserver.internal.register.Bytes;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.http.HttpHeaders;

/** A complete response of the dashboard or an admin route. */
record AdminResponse(int status, Map<String, String> headers, Bytes body) {
  static AdminResponse of(int status, String contentType, byte[] body) {
    return new AdminResponse(status, Map.of(HttpHeaders.CONTENT_TYPE, contentType), Bytes.of(body));
  }

  AdminResponse with(String name, String value) {
    Map<String, String> more = new LinkedHashMap<>(headers);
    more.put(name, value);
    return new AdminResponse(status, more, body);
  }

  void send(HttpServletResponse response) throws IOException {
    response.setStatus(status);
    headers.forEach(response::setHeader);
    if (body.length() > 0) {
      response.setContentLength(body.length());
      response.getOutputStream().write(body.toArray());
    }
  }
}
