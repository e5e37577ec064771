package dev.etx.bench.internal.arena;

import dev.etx.bench.internal.server.Rival;
import dev.etx.bench.internal.server.RivalServer;
import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URLConnection;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** One of the three server processes. It keeps its ports across restarts. */
public final class BenchServer {
  private static final int HTTP_TIMEOUT_MILLIS = 30_000;

  private final String name;
  private final Workspace workspace;
  private final List<String> jvmOptions;
  private final Map<Rival, Integer> httpPorts = new EnumMap<>(Rival.class);
  private final Map<Rival, Integer> peerPorts = new EnumMap<>(Rival.class);
  private @Nullable ChildProcess child;

  BenchServer(String name, Workspace workspace, List<String> jvmOptions) {
    this.name = name;
    this.workspace = workspace;
    this.jvmOptions = jvmOptions;
  }

  String name() {
    return name;
  }

  URI uri(Rival rival) {
    int port = httpPorts.computeIfAbsent(rival, unused -> workspace.reservePort());
    return URI.create("http://" + Workspace.HOST + ":" + port);
  }

  /** As it stands in {@code etx.members}. */
  String member(Rival rival) {
    int port = peerPorts.computeIfAbsent(rival, unused -> workspace.reservePort());
    return name + "=" + Workspace.HOST + ":" + port;
  }

  public ChildProcess process() {
    return Objects.requireNonNull(child, "never started");
  }

  void start(Map<Rival, Properties> applications, Map<String, String> secrets) {
    List<String> command = Programs.java("-Xms768m", "-Xmx768m", "-XX:MetaspaceSize=160m");
    command.addAll(jvmOptions);
    command.addAll(List.of("-cp", Programs.classPath(), RivalServer.class.getName()));
    applications.forEach(
        (rival, settings) -> command.addAll(List.of(rival.name(), write(rival, settings))));
    child = workspace.launch("server-" + name, command, secrets);
  }

  private String write(Rival rival, Properties settings) {
    Path file = workspace.directory().resolve(name + "-" + rival.id() + ".properties");
    try (var out = Files.newOutputStream(file)) {
      settings.store(out, null);
      return file.toString();
    } catch (IOException e) {
      throw new TestbedException("could not write " + file, e);
    }
  }

  public void awaitReady(Rival rival) {
    process().awaitReady(() -> isReady(rival));
  }

  /** Opens an idle connection, and gives the {@link System#nanoTime} at which it ends. */
  public CompletableFuture<Long> whenSocketCloses(Rival rival) {
    return CompletableFuture.supplyAsync(
        () -> {
          try (var socket = new Socket(InetAddress.getLoopbackAddress(), uri(rival).getPort())) {
            socket.setSoTimeout(HTTP_TIMEOUT_MILLIS);
            socket.getInputStream().transferTo(OutputStream.nullOutputStream());
            return System.nanoTime();
          } catch (IOException reset) {
            return System.nanoTime();
          }
        },
        task -> Workspace.daemon("bench-probe", task).start());
  }

  private boolean isReady(Rival rival) {
    try {
      return get(rival, "/actuator/health/readiness").contains("UP");
    } catch (TestbedException notYet) {
      return false;
    }
  }

  String get(Rival rival, String path) {
    try {
      URLConnection connection = uri(rival).resolve(path).toURL().openConnection();
      connection.setReadTimeout(HTTP_TIMEOUT_MILLIS);
      connection.setRequestProperty("Accept", "application/json");
      try (InputStream body = connection.getInputStream()) {
        return new String(body.readAllBytes(), StandardCharsets.UTF_8);
      }
    } catch (IOException e) {
      throw new TestbedException("server " + name + " did not answer " + path, e);
    }
  }
}
