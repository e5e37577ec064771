package dev.etx.appserver.internal.model;

import dev.etx.appserver.internal.register.Bytes;

/**
 * A request's final answer.
 *
 * @param payload what the handler answered, in its caller's encoding; empty if none ran
 */
public record FinalAnswer(RequestOutcome outcome, Bytes payload) {
  public static final FinalAnswer CANCELLED =
      new FinalAnswer(RequestOutcome.CANCELLED, Bytes.EMPTY);
  public static final FinalAnswer DAMAGED = new FinalAnswer(RequestOutcome.DAMAGED, Bytes.EMPTY);
}
