package dev.etx.client.internal.retry;

/** Time, as an input. Tasks run one at a time with every other input of their {@link RetryLoop}. */
public interface RetryClock {
  /** Milliseconds since an arbitrary start. */
  long nowMillis();

  Cancellable after(long delayMillis, Runnable task);
}
