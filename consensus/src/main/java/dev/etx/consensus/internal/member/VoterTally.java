package dev.etx.consensus.internal.member;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;

/** A set of a register's voters, in which each counts once however often it is added. */
final class VoterTally {
  private final Voters voters;
  private int bits;

  VoterTally(Voters voters) {
    this.voters = voters;
  }

  void add(Incarnation voter) {
    bits |= bit(voter);
  }

  boolean contains(Incarnation voter) {
    return (bits & bit(voter)) != 0;
  }

  boolean isQuorum() {
    return Integer.bitCount(bits) >= voters.quorum();
  }

  private int bit(Incarnation voter) {
    return 1 << voters.list().indexOf(voter);
  }
}
