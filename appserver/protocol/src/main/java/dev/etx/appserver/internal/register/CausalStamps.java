package dev.etx.appserver.internal.register;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Carries causality from one incarnation to another: on messages where a backend has them, and else
 * beside stored values. Stamps are made and taken inside inputs of the state machine.
 */
public interface CausalStamps {
  CausalStamps NONE =
      new CausalStamps() {
        @Override
        public Bytes outgoing() {
          return Bytes.EMPTY;
        }

        @Override
        public void incoming(Bytes stamp) {}
      };

  /** What to store beside a value or a note that is being written now. It may be empty. */
  Bytes outgoing();

  /** Takes the stamp of a value or a note, before anything else here learns of that. */
  void incoming(Bytes stamp);

  /** Says that every message between the members will pass through the next two methods. */
  default void coverMessages() {}

  /** The stamp for a message that is being sent to a member now, or null if it needs none. */
  default @Nullable MessageStamp sending(String member) {
    return null;
  }

  /** Takes the stamp of a message, before that has any effect. */
  default void received(
      Incarnation from, MessageStamp stamp, Supplier<MessageStamp.Subject> subject) {}
}
