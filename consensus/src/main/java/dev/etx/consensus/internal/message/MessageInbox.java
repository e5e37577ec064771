package dev.etx.consensus.internal.message;

import dev.etx.appserver.internal.register.Incarnation;

/** Where a member's messages arrive. */
public interface MessageInbox {
  /** Takes a message from an incarnation of an authenticated member. */
  void receive(String member, Incarnation from, PeerMessage message);

  /** The connection that carried this member's messages has closed. */
  void disconnected(String member);
}
