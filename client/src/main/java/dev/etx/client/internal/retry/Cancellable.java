package dev.etx.client.internal.retry;

/** A timer or a send that has not ended. */
@FunctionalInterface
public interface Cancellable {
  /** Frees what it holds. Its callback may still run, and is then ignored. */
  void cancel();
}
