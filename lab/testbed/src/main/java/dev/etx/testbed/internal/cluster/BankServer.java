package dev.etx.testbed.internal.cluster;

import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One server of a cluster. It keeps its ports and its log across restarts. */
public final class BankServer {
  private static final Pattern INCARNATION = Pattern.compile(" is incarnation ([0-9a-f]{16})");
  private static final Duration HTTP_TIMEOUT = Duration.ofSeconds(30);
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  private final String name;
  private final Workspace workspace;
  private final List<String> program;
  private final Map<String, String> properties = new LinkedHashMap<>();
  private final Map<String, String> secrets;
  private final int port;
  private volatile @Nullable ChildProcess child;

  BankServer(
      String name,
      Workspace workspace,
      List<String> program,
      Map<String, String> settings,
      Map<String, String> secrets) {
    this.name = name;
    this.workspace = workspace;
    this.program = program;
    this.secrets = secrets;
    this.port = workspace.reservePort();
    properties.put("server.address", Workspace.HOST);
    properties.put("server.port", Integer.toString(port));
    properties.put("spring.main.banner-mode", "off");
    properties.putAll(settings);
  }

  public String name() {
    return name;
  }

  public URI uri() {
    return URI.create("http://" + Workspace.HOST + ":" + port);
  }

  /** The log of all its runs. */
  public Path log() {
    return workspace.log("server-" + name);
  }

  /** Its latest run: the pid, the output, the exit status. */
  public ChildProcess process() {
    ChildProcess current = child;
    if (current == null) {
      throw new IllegalStateException("server " + name + " has never been started");
    }
    return current;
  }

  /** Sets a Spring property for its later runs. */
  public synchronized void property(String key, String value) {
    properties.put(key, value);
  }

  /** Starts the process, and does not wait for it. */
  public void start() {
    start(program);
  }

  /** As {@link #start()}, with the command line of another version. */
  synchronized void start(List<String> version) {
    if (isAlive()) {
      throw new IllegalStateException("server " + name + " is running already");
    }
    var command = new ArrayList<>(version);
    properties.forEach((key, value) -> command.add("--" + key + "=" + value));
    child = workspace.launch("server-" + name, command, secrets);
  }

  public boolean isAlive() {
    ChildProcess current = child;
    return current != null && current.isAlive();
  }

  /** Ready takes a majority of members or etcd, and both databases. */
  public boolean isReady() {
    try {
      return get("/actuator/health/readiness").statusCode() == 200;
    } catch (TestbedException unreachable) {
      return false;
    }
  }

  public void awaitReady() {
    process().awaitReady(this::isReady);
  }

  /** A plain GET, such as of /actuator/prometheus. */
  public HttpResponse<String> get(String path) {
    return send(path, HttpRequest.newBuilder());
  }

  /** One POST of JSON, with none of the SDK's retries. */
  public HttpResponse<String> post(String path, String key, String json) {
    return send(
        path,
        HttpRequest.newBuilder()
            .headers("Idempotency-Key", key, "Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(json)));
  }

  private HttpResponse<String> send(String path, HttpRequest.Builder builder) {
    HttpRequest request = builder.uri(uri().resolve(path)).timeout(HTTP_TIMEOUT).build();
    try {
      return HTTP.send(request, HttpResponse.BodyHandlers.ofString());
    } catch (IOException e) {
      throw new TestbedException("server " + name + " did not answer " + path, e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new TestbedException("interrupted", e);
    }
  }

  /** SIGKILL. Returns when it is gone. */
  public void kill() {
    if (isAlive()) {
      process().kill();
    }
  }

  /** SIGTERM. Returns at once; {@code process().awaitExit()} waits for the drain. */
  public void terminate() {
    process().signal("TERM");
  }

  /** SIGSTOP. */
  public void freeze() {
    process().signal("STOP");
  }

  /** SIGCONT. */
  public void thaw() {
    process().signal("CONT");
  }

  /** SIGKILL, start, and wait until ready. */
  public void restart() {
    kill();
    start();
    awaitReady();
  }

  /** The incarnations that its latest run has logged: more than one if it was fenced. */
  public Set<String> incarnations() {
    return INCARNATION
        .matcher(process().output())
        .results()
        .map(match -> match.group(1))
        .collect(Collectors.toSet());
  }

  /** SIGKILL for all of these. They are frozen first, so that none cleans up after another. */
  public static void killTogether(List<BankServer> servers) {
    ChildProcess.signalAll(
        "STOP", servers.stream().filter(BankServer::isAlive).map(BankServer::process).toList());
    servers.forEach(BankServer::kill);
  }

  @Override
  public String toString() {
    return name;
  }
}
