package dev.etx.consensus.internal.transport;

import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * The connections to one member, and what waits to go there.
 *
 * <p>Each side dials the other, and either connection carries messages both ways. A member that
 * comes back at a new address is therefore in touch at once, however long its old one stays in DNS
 * caches. While both connections are up, both sides use the same one, so that a reply carries the
 * TCP acknowledgement of its request.
 */
final class MemberLink {
  private final FrameOutbox outbox;
  private final LinkHealth health;
  private final boolean prefersDialled;
  private final Runnable disconnected;
  private @Nullable PeerConnection dialled;
  private @Nullable PeerConnection accepted;
  private @Nullable PeerConnection lastHeardOn;

  // Only this, the health and the outbox are read outside the event loop.
  private volatile @Nullable PeerConnection route;

  MemberLink(FrameOutbox outbox, LinkHealth health, boolean prefersDialled, Runnable disconnected) {
    this.outbox = outbox;
    this.health = health;
    this.prefersDialled = prefersDialled;
    this.disconnected = disconnected;
  }

  FrameOutbox outbox() {
    return outbox;
  }

  boolean isConnected() {
    return route != null;
  }

  LinkHealth health() {
    return health;
  }

  void add(PeerConnection connection) {
    PeerConnection replaced = null;
    if (connection.dialled() != null) {
      dialled = connection;
    } else {
      replaced = accepted;
      accepted = connection;
    }
    chooseRoute();
    connection.whenClosed(() -> remove(connection));
    if (replaced != null) {
      replaced.close();
    }
  }

  void heardOn(PeerConnection connection) {
    lastHeardOn = connection;
  }

  void drain() {
    ByteBuf frames = outbox.take();
    PeerConnection connection = route;
    if (connection != null && frames.isReadable()) {
      connection.write(frames);
    } else {
      frames.release();
    }
  }

  private void remove(PeerConnection connection) {
    if (connection.equals(dialled)) {
      dialled = null;
    } else if (connection.equals(accepted)) {
      accepted = null;
    } else {
      return;
    }
    chooseRoute();
    if (connection.equals(lastHeardOn) || (route == null && lastHeardOn != null)) {
      lastHeardOn = null;
      disconnected.run();
    }
  }

  private void chooseRoute() {
    route = dialled != null && (prefersDialled || accepted == null) ? dialled : accepted;
  }
}
