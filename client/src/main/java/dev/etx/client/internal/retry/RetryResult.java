package dev.etx.client.internal.retry;

import java.util.Optional;

/** How a call ended. */
public sealed interface RetryResult<R> {
  /** The client holds the request's final answer. */
  record Delivered<R>(R value) implements RetryResult<R> {}

  /** A server turned the request away, and no send of this call can have taken effect. */
  record Rejected<R>(R value) implements RetryResult<R> {}

  /** A reply made it pointless to go on, but some send may have taken effect, or may yet. */
  record Stopped<R>(R value) implements RetryResult<R> {}

  /**
   * The deadline passed. Any send may have taken effect, or may yet.
   *
   * @param last the latest reply, if there was any
   */
  record TimedOut<R>(Optional<R> last) implements RetryResult<R> {}
}
