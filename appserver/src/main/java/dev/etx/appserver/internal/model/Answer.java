package dev.etx.appserver.internal.model;

import dev.etx.consensus.internal.register.Bytes;

/**
 * A request's final answer.
 *
 * @param payload what the handler answered, in its caller's encoding; empty if none ran
 */
public record Answer(Outcome outcome, Bytes payload) {
  public static final Answer CANCELLED = new Answer(Outcome.CANCELLED, Bytes.EMPTY);
  public static final Answer DAMAGED = new Answer(Outcome.DAMAGED, Bytes.EMPTY);
}
