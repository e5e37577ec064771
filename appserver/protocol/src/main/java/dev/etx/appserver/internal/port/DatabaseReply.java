package dev.etx.appserver.internal.port;

import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.FailureCause;
import dev.etx.appserver.internal.model.FailureKind;
import java.util.function.Consumer;

/** The end of a call to a database. */
public sealed interface DatabaseReply<T> {
  /** The call took effect, durably. */
  record Ok<T>(T value) implements DatabaseReply<T> {}

  /** The call may have taken effect, may not have, or may still do so later. */
  record Failed<T>(FailureCause cause) implements DatabaseReply<T> {
    public DatabaseFault fault() {
      return cause.fault();
    }
  }

  static <T> DatabaseReply<T> ok(T value) {
    return new Ok<>(value);
  }

  static DatabaseReply<Done> done() {
    return new Ok<>(Done.DONE);
  }

  static <T> DatabaseReply<T> failed(FailureKind kind) {
    return new Failed<>(FailureCause.of(kind));
  }

  default void match(Consumer<T> onOk, Consumer<FailureCause> onFailed) {
    if (this instanceof Ok<T> ok) {
      onOk.accept(ok.value());
    } else if (this instanceof Failed<T> failed) {
      onFailed.accept(failed.cause());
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
