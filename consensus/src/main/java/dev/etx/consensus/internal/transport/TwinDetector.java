package dev.etx.consensus.internal.transport;

import dev.etx.appserver.internal.register.Incarnation;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Notices two live processes under one member's name. The incarnations of one process, and of those
 * that replace it, speak one after another. Twins keep taking turns, on different connections.
 */
final class TwinDetector {
  /** Last words can be read after a successor's first, but not in this many ticks. */
  private static final int TICKS_WITH_COMEBACK = 4;

  private static final int MAX_EARLIER = 8;

  private final int patienceTicks;
  private final Set<Incarnation> earlier = new LinkedHashSet<>();
  private @Nullable Incarnation speaker;
  private @Nullable PeerConnection speakersConnection;
  private Set<String> comeback = Set.of();
  private int ticksWithComeback;
  private int quietTicks;
  private volatile Set<String> twins = Set.of();

  TwinDetector(int patienceTicks) {
    this.patienceTicks = patienceTicks;
  }

  /** The addresses of the twins, or none. Any thread may ask. */
  Set<String> twins() {
    return twins;
  }

  void heard(Incarnation from, PeerConnection connection) {
    if (speaker != null && speakersConnection != null && !from.equals(speaker)) {
      if (earlier.remove(from) && !connection.equals(speakersConnection)) {
        comeback = new TreeSet<>(Set.of(connection.peerAddress()));
        comeback.add(speakersConnection.peerAddress());
      }
      if (earlier.add(speaker) && earlier.size() > MAX_EARLIER) {
        earlier.remove(earlier.iterator().next());
      }
    }
    speaker = from;
    speakersConnection = connection;
  }

  void tick() {
    if (!comeback.isEmpty()) {
      quietTicks = 0;
      if (++ticksWithComeback >= TICKS_WITH_COMEBACK) {
        twins = comeback;
      }
      comeback = Set.of();
    } else if (ticksWithComeback > 0 && ++quietTicks > patienceTicks) {
      ticksWithComeback = 0;
      twins = Set.of();
    }
  }
}
