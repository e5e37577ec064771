package dev.etx.client.internal.retry;

/** Time, as an input. Tasks run one at a time with every other input of their {@link Issue}. */
public interface Clock {
  /** Milliseconds since an arbitrary start. */
  long nowMillis();

  Pending after(long delayMillis, Runnable task);
}
