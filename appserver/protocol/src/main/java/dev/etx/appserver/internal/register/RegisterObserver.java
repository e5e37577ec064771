package dev.etx.appserver.internal.register;

/** Hears of a member's steps, for logs, metrics and checks. It must not call back. */
public interface RegisterObserver {
  RegisterObserver NONE = new RegisterObserver() {};

  /** This voter has moved to a round after the first. */
  default void roundStarted(RegisterName name, int round) {}

  default void decided(RegisterName name, Bytes value, int round) {}

  /** This voter has forgotten or closed a register that it held. */
  default void dropped(RegisterName name) {}

  /** This incarnation has stopped trusting a peer that did not say that it was leaving. */
  default void suspected(String member, Incarnation incarnation) {}

  /** A peer has said that it has ended. The protocol treats it as it does a suspect. */
  default void left(String member, Incarnation incarnation) {}

  default void trusted(String member, Incarnation incarnation) {}
}
