package dev.etx.consensus.internal.member;

import dev.etx.consensus.internal.message.Message;
import dev.etx.consensus.internal.message.Network;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.consensus.internal.register.Voters;

/** One incarnation's lines to the others, shared by all its registers. */
record Links(HeartbeatDetector detector, Network network, ConsensusObserver observer) {
  Incarnation self() {
    return detector.self();
  }

  /** An incarnation that was never heard from has no known address, and gets nothing. */
  void send(Incarnation to, Message message) {
    String member = detector.memberOf(to);
    if (member != null) {
      network.send(self(), member, message);
    }
  }

  void sendToOthers(Voters voters, Message message) {
    for (Incarnation voter : voters.list()) {
      if (!voter.equals(self())) {
        send(voter, message);
      }
    }
  }
}
