package dev.etx.consensus.internal.message;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.RegisterDescriptions;
import dev.etx.appserver.internal.register.MessageStamp;
import dev.etx.appserver.internal.register.RegisterName;

/** Messages in an operator's words, for snapshots. */
final class MessageDescriptions {
  private MessageDescriptions() {}

  static MessageStamp.Subject of(PeerMessage message) {
    String about = "";
    if (message instanceof PeerMessage.Step step) {
      about = register(step.name()) + rest(step);
    } else if (message instanceof PeerMessage.Closed closed) {
      about = "decision registers of " + closed.issuer();
    } else if (message instanceof PeerMessage.Note note && note.content().length() > 0) {
      about = "kind " + note.content().buffer().get() + ", " + note.content();
    }
    return new MessageStamp.Subject(message.getClass().getSimpleName(), about);
  }

  private static String register(RegisterName name) {
    Object which =
        name instanceof RegisterName.Issued issued ? Attempt.decidedBy(issued) : name.number();
    return RegisterDescriptions.kind(name) + " register " + which + " of request " + name.subject();
  }

  private static String rest(PeerMessage.Step step) {
    if (step instanceof PeerMessage.Estimate estimate) {
      return ", round "
          + estimate.round()
          + ": "
          + RegisterDescriptions.value(step.name(), estimate.value());
    }
    if (step instanceof PeerMessage.Propose propose) {
      return ", round "
          + propose.round()
          + ": "
          + RegisterDescriptions.value(step.name(), propose.value());
    }
    if (step instanceof PeerMessage.Ack ack) {
      return ", round " + ack.round();
    }
    if (step instanceof PeerMessage.Nack nack) {
      return ", round " + nack.round();
    }
    return step instanceof PeerMessage.Decide decide
        ? ": " + RegisterDescriptions.value(step.name(), decide.value())
        : "";
  }
}
