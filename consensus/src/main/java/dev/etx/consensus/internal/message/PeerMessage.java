package dev.etx.consensus.internal.message;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.EventCounts;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.MessageStamp;
import dev.etx.appserver.internal.register.NumberRanges;
import dev.etx.appserver.internal.register.RegisterName;
import java.util.List;

/** A message between incarnations. Any may be lost, repeated or reordered. */
public sealed interface PeerMessage {
  /** A step of one register's consensus. */
  sealed interface Step extends PeerMessage {
    RegisterName name();
  }

  /**
   * Phase 1: the sender has reached this round and will adopt nothing from an earlier one.
   *
   * @param timestamp the round in which it adopted the value, or -1 if it has adopted none
   */
  record Estimate(RegisterName name, int round, Bytes value, int timestamp) implements Step {}

  /** Phase 2: the round's coordinator has adopted this value and asks the others to. */
  record Propose(RegisterName name, int round, Bytes value) implements Step {}

  /** Phase 3: the sender adopted the round's proposal. */
  record Ack(RegisterName name, int round) implements Step {}

  /** Phase 3: the sender has given up on this round and on all before it. */
  record Nack(RegisterName name, int round) implements Step {}

  /** Phase 4: the register holds this value. */
  record Decide(RegisterName name, Bytes value) implements Step {}

  /** The sender knows the value, and needs no more {@link Decide}. */
  record Learned(RegisterName name) implements Step {}

  /** These numbers of an issuer's registers are closed. */
  record Closed(Incarnation issuer, NumberRanges numbers) implements PeerMessage {}

  /**
   * The sender is alive.
   *
   * @param sequence grows with each heartbeat of an incarnation
   * @param heard the incarnations whose messages reach the sender
   * @param trusted those of them that also hear the sender
   */
  record Heartbeat(long sequence, List<Incarnation> heard, List<Incarnation> trusted)
      implements PeerMessage {}

  /** The sender is stopping for good. */
  record Leave() implements PeerMessage {}

  /** A message of the layer above. */
  record Note(Bytes content) implements PeerMessage {}

  /** Any other message, with a {@link MessageStamp}. A member meets only the message inside. */
  record Stamped(long colour, long sequence, long events, EventCounts past, PeerMessage message)
      implements PeerMessage {}
}
