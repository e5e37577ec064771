package dev.etx.client.internal.retry;

/** What came of one send. */
public sealed interface SendResult<R> {
  /** The channel's own account, which the retry logic only passes on. */
  R value();

  /** The request's final answer. */
  record Final<R>(R value) implements SendResult<R> {}

  /** No connection was made, so this send had no effect. */
  record Unreached<R>(R value) implements SendResult<R> {}

  /** This server gave no answer, though the send may take effect. Another server may do better. */
  record Failed<R>(R value, long retryAfterMillis) implements SendResult<R> {}

  /** The request has no answer yet, and asking another server sooner would not help. */
  record Later<R>(R value, long retryAfterMillis) implements SendResult<R> {}

  /** This send was turned away with no effect, and would be again. */
  record Rejected<R>(R value) implements SendResult<R> {}

  /** The send may have taken effect, and another would be useless or unsafe. */
  record Unusable<R>(R value) implements SendResult<R> {}
}
