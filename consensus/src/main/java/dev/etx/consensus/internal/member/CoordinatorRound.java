package dev.etx.consensus.internal.member;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.consensus.internal.message.PeerMessage.Estimate;
import org.jspecify.annotations.Nullable;

/** What a round's coordinator has gathered. */
final class CoordinatorRound {
  final int number;
  final VoterTally estimates;
  final VoterTally acks;

  private @Nullable Estimate latest;

  CoordinatorRound(int number, Voters voters) {
    this.number = number;
    estimates = new VoterTally(voters);
    acks = new VoterTally(voters);
  }

  /**
   * Counts an estimate, and returns the value to propose once there is one: that with the highest
   * timestamp in a quorum. Nothing can have been adopted before round 0, so any value will do
   * there.
   */
  @Nullable Bytes gather(Incarnation voter, Estimate estimate) {
    estimates.add(voter);
    if (latest == null || estimate.timestamp() > latest.timestamp()) {
      latest = estimate;
    }
    return number == 0 || estimates.isQuorum() ? latest.value() : null;
  }
}
