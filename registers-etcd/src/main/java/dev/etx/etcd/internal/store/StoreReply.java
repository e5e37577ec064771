package dev.etx.etcd.internal.store;

import java.util.function.Consumer;

/** The end of a call to the store. */
public sealed interface StoreReply<T> {
  record Ok<T>(T value) implements StoreReply<T> {}

  /** Nothing is known of the call's effect. */
  record Failed<T>() implements StoreReply<T> {}

  default void match(Consumer<T> ok, Runnable failed) {
    if (this instanceof Ok<T> answered) {
      ok.accept(answered.value());
    } else {
      failed.run();
    }
  }
}
