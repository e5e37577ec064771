package dev.etx.demo.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;

/** Serves a server under a prefix that it is not told of, and may edit its answers. */
final class PrefixProxy implements AutoCloseable {
  private static final String PREFIX = "/ops/bank";

  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final ExecutorService threads = Executors.newFixedThreadPool(8);
  private final HttpServer server = HttpServer.create(Workspace.address(0), 0);
  private final URI target;
  private final UnaryOperator<String> edit;

  PrefixProxy(URI target, UnaryOperator<String> edit) throws IOException {
    this.target = target;
    this.edit = edit;
    server.createContext(PREFIX + "/", this::forward);
    server.setExecutor(threads);
    server.start();
  }

  URI uri() {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + PREFIX);
  }

  private void forward(HttpExchange exchange) throws IOException {
    try (exchange) {
      String rest = exchange.getRequestURI().toString().substring(PREFIX.length());
      var request = HttpRequest.newBuilder(URI.create(target + rest));
      String credentials = exchange.getRequestHeaders().getFirst("Authorization");
      if (credentials != null) {
        request.header("Authorization", credentials);
      }
      var answer = client.send(request.build(), HttpResponse.BodyHandlers.ofString());
      answer.headers().map().forEach(exchange.getResponseHeaders()::put);
      byte[] body = edit.apply(answer.body()).getBytes(UTF_8);
      exchange.sendResponseHeaders(answer.statusCode(), body.length);
      exchange.getResponseBody().write(body);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }
}
