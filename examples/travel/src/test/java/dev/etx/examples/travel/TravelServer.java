package dev.etx.examples.travel;

import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.Workspace;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** One process of travel.jar. */
final class TravelServer {
  private static final HttpClient HTTP = HttpClient.newHttpClient();

  private final Workspace workspace;
  private final String name;
  private final int port;
  private final Map<String, String> environment;
  private ChildProcess process;

  TravelServer(Workspace workspace, String name, Map<String, String> environment) {
    this.workspace = workspace;
    this.name = name;
    this.port = workspace.reservePort();
    this.environment = Map.copyOf(environment);
  }

  URI uri() {
    return URI.create("http://" + Workspace.HOST + ":" + port);
  }

  void start() {
    String jar = Path.of("target", "travel.jar").toAbsolutePath().toString();
    List<String> command =
        Programs.java(
            "-jar",
            jar,
            "--etx.member=" + name,
            "--server.address=" + Workspace.HOST,
            "--server.port=" + port);
    process = workspace.launch(name, command, environment);
  }

  void awaitReady() {
    var probe = HttpRequest.newBuilder(uri().resolve("/actuator/health/readiness"));
    process.awaitReady(
        () ->
            send(probe)
                .handle((reply, error) -> reply != null && reply.statusCode() == 200)
                .join());
  }

  boolean isAlive() {
    return process.isAlive();
  }

  void kill() {
    process.kill();
  }

  static CompletableFuture<HttpResponse<String>> send(HttpRequest.Builder request) {
    return HTTP.sendAsync(request.timeout(Await.PATIENCE).build(), BodyHandlers.ofString());
  }
}
