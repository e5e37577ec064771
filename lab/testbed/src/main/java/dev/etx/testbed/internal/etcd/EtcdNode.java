package dev.etx.testbed.internal.etcd;

import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** One etcd process. It keeps its ports, its files and its log across restarts. */
public final class EtcdNode {
  private final String name;
  private final Workspace workspace;
  private final List<String> command;
  private final URI endpoint;
  private final EtcdJsonClient gateway;
  private volatile @Nullable ChildProcess child;
  private volatile boolean frozen;

  EtcdNode(
      String name,
      Workspace workspace,
      List<String> command,
      URI endpoint,
      EtcdJsonClient gateway) {
    this.name = name;
    this.workspace = workspace;
    this.command = List.copyOf(command);
    this.endpoint = endpoint;
    this.gateway = gateway;
  }

  /** Where clients connect. */
  public URI endpoint() {
    return endpoint;
  }

  public Path log() {
    return workspace.log(name);
  }

  /** Starts the process unless it runs, and does not wait for it. */
  public synchronized void start() {
    if (!isAlive()) {
      frozen = false;
      child = workspace.launch(name, command, Map.of());
    }
  }

  public boolean isAlive() {
    ChildProcess current = child;
    return current != null && current.isAlive();
  }

  /** Waits until it serves a read, which takes a majority of the nodes. */
  public void awaitReady() {
    process().awaitReady(this::isReady);
  }

  /** SIGKILL. Returns when it is gone. */
  public void kill() {
    if (isAlive()) {
      process().kill();
    }
  }

  /** SIGSTOP. */
  public void freeze() {
    frozen = true;
    process().signal("STOP");
  }

  /** SIGCONT. */
  public void thaw() {
    process().signal("CONT");
    frozen = false;
  }

  /** SIGKILL, start, and wait until ready. */
  public void restart() {
    kill();
    start();
    awaitReady();
  }

  boolean isAwake() {
    return isAlive() && !frozen;
  }

  boolean isReady() {
    try {
      call("kv/range", EtcdJsonClient.range("testbed/ready"));
      return true;
    } catch (TestbedException notYet) {
      return false;
    }
  }

  boolean isLeader() {
    try {
      JsonNode status = call("maintenance/status", Map.of());
      return status.path("leader").equals(status.path("header").required("member_id"));
    } catch (TestbedException notYet) {
      return false;
    }
  }

  JsonNode call(String route, Map<String, ?> body) {
    return gateway.call(endpoint, route, body);
  }

  private ChildProcess process() {
    ChildProcess current = child;
    if (current == null) {
      throw new IllegalStateException(name + " has never been started");
    }
    return current;
  }

  @Override
  public String toString() {
    return name;
  }
}
