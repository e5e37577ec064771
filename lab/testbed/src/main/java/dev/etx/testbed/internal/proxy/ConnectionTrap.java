package dev.etx.testbed.internal.proxy;

import dev.etx.testbed.internal.process.Await;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Holds up one connection at a chosen point of its conversation. It springs once. */
public final class ConnectionTrap {
  private final List<String> texts;
  private final int laterRequests;
  private final Function<ProxiedConnection, TrafficGate> gate;
  private final Consumer<ConnectionTrap> disarm;
  private @Nullable ProxiedConnection caught;
  private boolean over;

  ConnectionTrap(
      List<String> texts,
      int laterRequests,
      Function<ProxiedConnection, TrafficGate> gate,
      Consumer<ConnectionTrap> disarm) {
    if (texts.isEmpty() || texts.contains("")) {
      throw new IllegalArgumentException("a trap needs texts to look for");
    }
    this.texts = texts;
    this.laterRequests = laterRequests;
    this.gate = gate;
    this.disarm = disarm;
  }

  /** Whether the request, or the reply, has come and is being held. */
  public synchronized boolean isHolding() {
    return caught != null && gate.apply(caught).isHolding();
  }

  public void await() {
    Await.until("a client to send " + texts, this::isHolding);
  }

  /** Delivers what was held, even if its sender has died since. Disarms an unsprung trap. */
  public void release() {
    end(ProxiedConnection::resume);
  }

  /** Drops what was held and closes both ends. Disarms an unsprung trap. */
  public void sever() {
    end(ProxiedConnection::close);
  }

  private synchronized void end(Consumer<ProxiedConnection> action) {
    disarm.accept(this);
    if (caught != null && !over) {
      action.accept(caught);
    }
    over = true;
  }

  private synchronized void spring(ProxiedConnection tunnel) {
    if (caught == null && !over) {
      caught = tunnel;
      disarm.accept(this);
      gate.apply(tunnel).shut();
    }
  }

  Watch watch(ProxiedConnection tunnel) {
    return new Watch(tunnel);
  }

  /** How far one connection has come through the texts. A text may span two reads. */
  final class Watch {
    private final ProxiedConnection tunnel;
    private String unmatched = "";
    private int matched;
    private int requestsSinceMatch;

    private Watch(ProxiedConnection tunnel) {
      this.tunnel = tunnel;
    }

    void see(String sent) {
      unmatched += sent;
      while (matched < texts.size()) {
        String text = texts.get(matched);
        int at = unmatched.indexOf(text);
        if (at < 0) {
          unmatched = unmatched.substring(Math.max(0, unmatched.length() - text.length()));
          return;
        }
        unmatched = unmatched.substring(at + text.length());
        matched++;
      }
      if (requestsSinceMatch++ >= laterRequests) {
        spring(tunnel);
      }
    }
  }
}
