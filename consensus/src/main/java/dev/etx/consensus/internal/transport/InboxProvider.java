package dev.etx.consensus.internal.transport;

import dev.etx.consensus.internal.message.MessageInbox;
import java.util.function.Consumer;

/** What a transport delivers to: whoever holds the current incarnation and its lock. */
@FunctionalInterface
public interface InboxProvider {
  /**
   * Runs a batch of inputs against the current incarnation's inbox before returning. Called on the
   * transport's only thread. A server takes its lock, runs the batch, leaves the lock and calls
   * {@link PeerTransport#flush}.
   */
  void deliver(Consumer<MessageInbox> batch);
}
