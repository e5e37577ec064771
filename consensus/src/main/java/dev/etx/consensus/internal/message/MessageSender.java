package dev.etx.consensus.internal.message;

import dev.etx.appserver.internal.register.Incarnation;

/**
 * Where a member's messages go. Calls never block and never call back, and a message may be
 * dropped, as when its member is unreachable or too far behind.
 */
public interface MessageSender {
  /** Sends a message with the batch that ends the current input. */
  void send(Incarnation from, String member, PeerMessage message);
}
