package dev.etx.appserver.internal.port;

import java.util.function.Consumer;

/** The end of a call to a database. */
public sealed interface DatabaseReply<T> {
  /** The call took effect, durably. */
  record Ok<T>(T value) implements DatabaseReply<T> {}

  /** The call may have taken effect, may not have, or may still do so later. */
  record Failed<T>(DatabaseFault fault) implements DatabaseReply<T> {}

  static <T> DatabaseReply<T> ok(T value) {
    return new Ok<>(value);
  }

  static DatabaseReply<Done> done() {
    return new Ok<>(Done.DONE);
  }

  static <T> DatabaseReply<T> failed(DatabaseFault fault) {
    return new Failed<>(fault);
  }

  default void match(Consumer<T> onOk, Consumer<DatabaseFault> onFailed) {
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
