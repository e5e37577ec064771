package dev.etx.testbed.internal.proxy;

import dev.etx.testbed.internal.process.Await;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Holds up one connection at a chosen point of its conversation. It springs once. */
public final class Trap {
  private final List<String> texts;
  private final int laterRequests;
  private final Function<Tunnel, Gate> gate;
  private final Consumer<Trap> disarm;
  private @Nullable Tunnel caught;
  private boolean over;

  Trap(List<String> texts, int laterRequests, Function<Tunnel, Gate> gate, Consumer<Trap> disarm) {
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
    end(Tunnel::resume);
  }

  /** Drops what was held and closes both ends. Disarms an unsprung trap. */
  public void sever() {
    end(Tunnel::close);
  }

  private synchronized void end(Consumer<Tunnel> action) {
    disarm.accept(this);
    if (caught != null && !over) {
      action.accept(caught);
    }
    over = true;
  }

  private synchronized void spring(Tunnel tunnel) {
    if (caught == null && !over) {
      caught = tunnel;
      disarm.accept(this);
      gate.apply(tunnel).shut();
    }
  }

  Watch watch(Tunnel tunnel) {
    return new Watch(tunnel);
  }

  /** How far one connection has come through the texts. A text may span two reads. */
  final class Watch {
    private final Tunnel tunnel;
    private String unmatched = "";
    private int matched;
    private int requestsSinceMatch;

    private Watch(Tunnel tunnel) {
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
