package dev.etx.client.internal.retry;

import java.util.function.Consumer;

/** Carries one request to any of the servers. */
@FunctionalInterface
public interface ServerChannel<R> {
  /**
   * Starts a send without blocking.
   *
   * @param server counts from 0
   * @param first no send of this call came before
   * @param done runs at most once, as a later input of the state machine
   */
  Cancellable send(int server, boolean first, Consumer<SendResult<R>> done);
}
