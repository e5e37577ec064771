package dev.etx.client.spring;

import dev.etx.client.internal.http.Answer;
import dev.etx.client.internal.http.Transport;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.beans.DirectFieldAccessor;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpRequest;
import org.springframework.http.client.ClientHttpRequestExecution;
import org.springframework.http.client.ClientHttpRequestInterceptor;
import org.springframework.http.client.ClientHttpResponse;

/** Sends one request down the rest of a RestClient's interceptors, as often as asked. */
final class RemainingInterceptors implements Transport {
  private final HttpRequest original;
  private final ClientHttpRequestExecution execution;

  RemainingInterceptors(HttpRequest original, ClientHttpRequestExecution execution) {
    this.original = original;
    this.execution = repeatable(execution);
  }

  /**
   * Spring 6 steps through one iterator, so only the first send would meet the later interceptors,
   * and a retry could lack its credentials. With that used up, its execution just sends.
   */
  private static ClientHttpRequestExecution repeatable(ClientHttpRequestExecution execution) {
    var fields = new DirectFieldAccessor(execution);
    return execution.getClass().getName().endsWith("$InterceptingRequestExecution")
            && fields.isReadableProperty("iterator")
            && fields.getPropertyValue("iterator") instanceof Iterator<?> later
        ? chain(later, execution)
        : execution;
  }

  private static ClientHttpRequestExecution chain(
      Iterator<?> later, ClientHttpRequestExecution end) {
    if (!later.hasNext()) {
      return end;
    }
    var next = (ClientHttpRequestInterceptor) later.next();
    ClientHttpRequestExecution rest = chain(later, end);
    return (request, body) -> next.intercept(request, body, rest);
  }

  @Override
  public Answer send(
      String method, URI uri, java.net.http.HttpHeaders headers, byte[] body, int maxBytes)
      throws IOException {
    var fields = new HttpHeaders();
    headers.map().forEach(fields::addAll);
    fields.setContentLength(body.length);
    // Sends run at the same time, and interceptors change what they are given.
    var send = new Send(original.getMethod(), uri, fields, new HashMap<>(original.getAttributes()));
    try (ClientHttpResponse response = execution.execute(send, body)) {
      int status = response.getStatusCode().value();
      // Closing the stream first keeps the response from draining an oversized body.
      try (InputStream in = response.getBody()) {
        byte[] bytes = in.readNBytes(maxBytes);
        boolean whole = in.read() < 0;
        Map<String, List<String>> received = new HashMap<>();
        response.getHeaders().forEach(received::put);
        return new Answer(
            status,
            java.net.http.HttpHeaders.of(received, (name, value) -> true),
            whole ? Optional.of(ByteBuffer.wrap(bytes)) : Optional.empty());
      }
    }
  }

  private record Send(
      HttpMethod getMethod, URI getURI, HttpHeaders getHeaders, Map<String, Object> getAttributes)
      implements HttpRequest {}
}
