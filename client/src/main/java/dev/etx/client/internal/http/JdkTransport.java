package dev.etx.client.internal.http;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.time.Duration;

/** Sends with the JDK's HTTP client. */
public final class JdkTransport implements Transport {
  private final HttpClient http;

  public JdkTransport(HttpClient http) {
    this.http = http;
  }

  /**
   * Responses are parsed on the selector's thread, which saves a hand-off and runs no user code.
   */
  public static HttpClient defaultClient() {
    return HttpClient.newBuilder()
        .version(HttpClient.Version.HTTP_1_1)
        .connectTimeout(Duration.ofSeconds(5))
        .executor(Runnable::run)
        .build();
  }

  @Override
  public Answer send(String method, URI uri, HttpHeaders headers, byte[] body, int maxBytes)
      throws IOException, InterruptedException {
    var content =
        body.length == 0
            ? HttpRequest.BodyPublishers.noBody()
            : HttpRequest.BodyPublishers.ofByteArray(body);
    var request = HttpRequest.newBuilder(uri).method(method, content);
    headers.map().forEach((name, values) -> values.forEach(value -> request.header(name, value)));
    // Not sendAsync: on two cores or fewer it starts a new thread for every response.
    var response = http.send(request.build(), head -> new BoundedBody(maxBytes));
    return new Answer(response.statusCode(), response.headers(), response.body());
  }
}
