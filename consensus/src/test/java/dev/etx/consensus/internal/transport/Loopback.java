package dev.etx.consensus.internal.transport;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import javax.net.ssl.SSLContext;
import org.awaitility.Awaitility;

/** Addresses for members on this host, and the things to close after a test. */
final class Loopback implements AutoCloseable {
  private final Map<String, InetSocketAddress> members = new TreeMap<>();
  private final Deque<AutoCloseable> opened = new ArrayDeque<>();

  Loopback(List<String> names) {
    names.forEach(name -> members.put(name, freeAddress()));
  }

  static void await(String what, Callable<Boolean> condition) {
    Awaitility.await(what)
        .pollInSameThread()
        .pollInterval(Duration.ofMillis(5))
        .atMost(Duration.ofMinutes(1))
        .until(condition);
  }

  /** Below the range of ports that outgoing connections take, so it stays free until it is used. */
  InetSocketAddress freeAddress() {
    for (int tries = 0; tries < 100; tries++) {
      var address =
          new InetSocketAddress("127.0.0.1", ThreadLocalRandom.current().nextInt(10_000, 15_000));
      try (ServerSocket probe = new ServerSocket()) {
        probe.bind(address);
        if (!members.containsValue(address)) {
          return address;
        }
      } catch (IOException taken) {
        // Another port will do.
      }
    }
    throw new IllegalStateException("no free port on loopback");
  }

  InetSocketAddress address(String member) {
    return members.get(member);
  }

  PeerSettings settings(String member) {
    return settings(member, "secret", null);
  }

  PeerSettings settings(String member, String secret, SSLContext tls) {
    return new PeerSettings("bank", member, members, secret, null, tls);
  }

  <T extends AutoCloseable> T closeLater(T resource) {
    opened.push(resource);
    return resource;
  }

  @Override
  public void close() throws Exception {
    while (!opened.isEmpty()) {
      opened.pop().close();
    }
  }
}
