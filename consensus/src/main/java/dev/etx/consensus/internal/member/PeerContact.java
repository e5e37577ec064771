package dev.etx.consensus.internal.member;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.consensus.internal.message.PeerMessage.Heartbeat;
import java.util.List;

/** What this incarnation knows of one other, and how long it lets that one stay silent. */
final class PeerContact {
  /** A timeout that has grown shrinks by one heartbeat after this many. */
  private static final int SHRINK_TICKS = 20;

  final String member;
  final Incarnation incarnation;

  private final long minTimeoutTicks;
  private final long maxTimeoutTicks;
  private long timeoutTicks;
  private long silentTicks;
  private long ticks;
  private boolean connected = true;
  private boolean left;
  private boolean retired;
  private Heartbeat latest = new Heartbeat(-1, List.of(), List.of());

  PeerContact(String member, Incarnation incarnation, HeartbeatTiming timing) {
    this.member = member;
    this.incarnation = incarnation;
    minTimeoutTicks = timing.ticks(timing.minTimeoutMillis());
    maxTimeoutTicks = timing.ticks(timing.maxTimeoutMillis());
    timeoutTicks = minTimeoutTicks;
  }

  /** A peer that has just paused may pause again, so allow it twice that silence. */
  void spoke() {
    if (connected) {
      timeoutTicks = Math.max(timeoutTicks, Math.min(maxTimeoutTicks, 2 * silentTicks));
    }
    connected = true;
    silentTicks = 0;
  }

  /** Says whether the heartbeat brings news. */
  boolean reported(Heartbeat heartbeat) {
    Heartbeat before = latest;
    if (heartbeat.sequence() > latest.sequence()) {
      latest = heartbeat;
    }
    return !latest.heard().equals(before.heard()) || !latest.trusted().equals(before.trusted());
  }

  void tick() {
    silentTicks++;
    if (++ticks % SHRINK_TICKS == 0 && isHeard()) {
      timeoutTicks = Math.max(minTimeoutTicks, timeoutTicks - 1);
    }
  }

  void disconnected() {
    connected = false;
  }

  void left() {
    left = true;
  }

  void retired() {
    retired = true;
  }

  /** By its own word. */
  boolean hasLeft() {
    return left;
  }

  boolean hasEnded() {
    return left || retired;
  }

  boolean isHeard() {
    return connected && !hasEnded() && silentTicks <= timeoutTicks;
  }

  boolean hears(Incarnation other) {
    return latest.heard().contains(other);
  }

  List<Incarnation> trusted() {
    return latest.trusted();
  }
}
