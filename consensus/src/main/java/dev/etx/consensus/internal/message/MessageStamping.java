package dev.etx.consensus.internal.message;

import dev.etx.appserver.internal.register.CausalStamps;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.MessageStamp;

/** Puts stamps on the messages that leave an incarnation, and takes them off those that arrive. */
public record MessageStamping(CausalStamps stamps) {
  /** What a member is to send through. */
  public MessageSender network(MessageSender network) {
    stamps.coverMessages();
    return (from, member, message) -> network.send(from, member, stamp(member, message));
  }

  /** What a member's messages are to be delivered to. */
  public MessageInbox inbox(MessageInbox inbox) {
    return new MessageInbox() {
      @Override
      public void receive(String member, Incarnation from, PeerMessage message) {
        inbox.receive(
            member,
            from,
            message instanceof PeerMessage.Stamped stamped ? open(from, stamped) : message);
      }

      @Override
      public void disconnected(String member) {
        inbox.disconnected(member);
      }
    };
  }

  private PeerMessage stamp(String member, PeerMessage message) {
    MessageStamp stamp = stamps.sending(member);
    return stamp == null
        ? message
        : new PeerMessage.Stamped(
            stamp.colour(), stamp.sequence(), stamp.events(), stamp.past(), message);
  }

  private PeerMessage open(Incarnation from, PeerMessage.Stamped stamped) {
    var stamp =
        new MessageStamp(stamped.colour(), stamped.sequence(), stamped.events(), stamped.past());
    stamps.received(from, stamp, () -> MessageDescriptions.of(stamped.message()));
    return stamped.message();
  }
}
