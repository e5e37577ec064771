package dev.etx.appserver.internal.port;

import java.util.function.Consumer;

/** The end of a call to a database. */
public sealed interface Reply<T> {
  /** The call took effect, durably. */
  record Ok<T>(T value) implements Reply<T> {}

  /** The call may have taken effect, may not have, or may still do so later. */
  record Failed<T>(Fault fault) implements Reply<T> {}

  static <T> Reply<T> ok(T value) {
    return new Ok<>(value);
  }

  static Reply<Done> done() {
    return new Ok<>(Done.DONE);
  }

  static <T> Reply<T> failed(Fault fault) {
    return new Failed<>(fault);
  }

  default void match(Consumer<T> onOk, Consumer<Fault> onFailed) {
    if (this instanceof Ok<T> ok) {
      onOk.accept(ok.value());
    } else if (this instanceof Failed<T> failed) {
      onFailed.accept(failed.fault());
    }
  }

  default boolean isOk() {
    return this instanceof Ok;
  }

  /** The value of a call that has none. */
  enum Done {
    DONE
  }
}
