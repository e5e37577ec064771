package dev.etx.consensus.internal.member;

import dev.etx.consensus.internal.message.Message.Estimate;
import dev.etx.consensus.internal.register.Bytes;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.consensus.internal.register.Voters;
import org.jspecify.annotations.Nullable;

/** What a round's coordinator has gathered. */
final class Round {
  final int number;
  final Tally estimates;
  final Tally acks;

  private @Nullable Estimate latest;

  Round(int number, Voters voters) {
    this.number = number;
    estimates = new Tally(voters);
    acks = new Tally(voters);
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
