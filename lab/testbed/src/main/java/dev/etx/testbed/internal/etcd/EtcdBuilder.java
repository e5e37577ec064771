package dev.etx.testbed.internal.etcd;

import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.testbed.internal.process.Workspace;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Describes an {@link EtcdCluster} and starts it. etcd keeps its own timing, and syncs to disk. */
public final class EtcdBuilder {
  private final List<String> flags = new ArrayList<>();
  private int size = 3;
  private boolean tls;

  EtcdBuilder() {}

  public EtcdBuilder nodes(int count) {
    if (count != 1 && count != 3) {
      throw new IllegalArgumentException("etcd has 1 or 3 nodes here, not " + count);
    }
    size = count;
    return this;
  }

  /** Clients need TLS, and must trust and present {@link EtcdCluster#certificate}. */
  public EtcdBuilder tls() {
    tls = true;
    return this;
  }

  /** For every node. They come last, so they override the testbed's own. */
  public EtcdBuilder flags(String... more) {
    flags.addAll(List.of(more));
    return this;
  }

  /** Returns when every node is ready. Closing the cluster deletes its files. */
  public EtcdCluster start() {
    Workspace workspace = Workspace.temporary();
    try {
      return start(workspace, workspace);
    } catch (RuntimeException e) {
      workspace.close();
      throw e;
    }
  }

  /** Starts a cluster that ends with the workspace. */
  public EtcdCluster start(Workspace workspace) {
    return start(workspace, null);
  }

  private EtcdCluster start(Workspace workspace, @Nullable Workspace owned) {
    String program = program().toString();
    LoopbackCertificate certificate = tls ? LoopbackCertificate.create(workspace) : null;
    var gateway = new EtcdJsonClient(certificate);
    var peers = new LinkedHashMap<String, URI>();
    for (int i = 1; i <= size; i++) {
      peers.put("etcd-" + i, reserve(workspace, "http"));
    }
    var nodes = new ArrayList<EtcdNode>();
    for (var peer : peers.entrySet()) {
      String name = peer.getKey();
      URI endpoint = reserve(workspace, tls ? "https" : "http");
      var command = new ArrayList<>(List.of(program, "--name=" + name));
      command.add("--data-dir=" + workspace.privateDirectory(name));
      command.add("--listen-client-urls=" + endpoint);
      command.add("--advertise-client-urls=" + endpoint);
      command.add("--listen-peer-urls=" + peer.getValue());
      command.add("--initial-advertise-peer-urls=" + peer.getValue());
      command.addAll(sharedFlags(peers, certificate));
      nodes.add(new EtcdNode(name, workspace, command, endpoint, gateway));
    }
    var cluster = new EtcdCluster(nodes, gateway, certificate, owned);
    cluster.startAll();
    return cluster;
  }

  private List<String> sharedFlags(
      Map<String, URI> peers, @Nullable LoopbackCertificate certificate) {
    var shared = new ArrayList<String>();
    shared.add(
        peers.entrySet().stream()
            .map(peer -> peer.getKey() + "=" + peer.getValue())
            .collect(Collectors.joining(",", "--initial-cluster=", "")));
    shared.add("--bcrypt-cost=4");
    if (certificate != null) {
      shared.add("--cert-file=" + certificate.pem());
      shared.add("--key-file=" + certificate.key());
      shared.add("--trusted-ca-file=" + certificate.pem());
      shared.add("--client-cert-auth");
    }
    shared.addAll(flags);
    return shared;
  }

  private static URI reserve(Workspace workspace, String scheme) {
    return URI.create(scheme + "://" + Workspace.HOST + ":" + workspace.reservePort());
  }

  private static Path program() {
    return Programs.find("etcd")
        .orElseThrow(
            () -> new TestbedException("etcd is missing. Install it: apt-get install etcd-server"));
  }
}
