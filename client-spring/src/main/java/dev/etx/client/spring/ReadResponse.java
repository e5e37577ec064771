package dev.etx.client.spring;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.HttpStatusCode;
import org.springframework.http.client.ClientHttpResponse;

/** A response that has been read in full, and holds no connection. */
final class ReadResponse implements ClientHttpResponse {
  private final int status;
  private final HttpHeaders headers = new HttpHeaders();
  private final InputStream body;

  ReadResponse(int status, java.net.http.HttpHeaders headers, byte[] body) {
    this.status = status;
    headers.map().forEach(this.headers::addAll);
    this.body = new ByteArrayInputStream(body);
  }

  @Override
  public HttpStatusCode getStatusCode() {
    return HttpStatusCode.valueOf(status);
  }

  @Override
  public String getStatusText() {
    HttpStatus known = HttpStatus.resolve(status);
    return known != null ? known.getReasonPhrase() : "";
  }

  @Override
  public HttpHeaders getHeaders() {
    return headers;
  }

  @Override
  public InputStream getBody() {
    return body;
  }

  @Override
  public void close() {}
}
