package dev.etx.appserver.internal.register;

import java.util.Map;

/** What one incarnation believes about the others. Any belief may be wrong. Not thread-safe. */
public interface FailureDetector {
  Incarnation self();

  /** Whether messages flow both ways between this incarnation and the given one. */
  boolean trusts(Incarnation incarnation);

  /** Whether neither this incarnation nor any that it trusts is in touch with the given one. */
  boolean suspects(Incarnation incarnation);

  /**
   * This incarnation and one trusted incarnation of each other member, in an order that all members
   * agree on. They may be fewer than a quorum.
   */
  Voters voters();

  /** A copy of the incarnations known here, suspected ones and this one too, with their names. */
  Map<Incarnation, String> members();

  /** Whether the last news of a listed member is that it left. It serves reports only. */
  default boolean hasLeft(String member) {
    return false;
  }

  default boolean hasMajority() {
    Voters voters = voters();
    return voters.list().size() >= voters.quorum();
  }

  /** Whether a quorum of these voters seems alive, so that their register can still decide. */
  default boolean canDecide(Voters voters) {
    int alive = 0;
    for (Incarnation voter : voters.list()) {
      alive += suspects(voter) ? 0 : 1;
    }
    return alive >= voters.quorum();
  }

  /**
   * How many others get their chance before this incarnation should evict or retire a suspect. In a
   * cluster of a few members nobody waits.
   */
  default int rank(Incarnation suspect) {
    return 0;
  }

  /** The same, for cleaning or settling an attempt that has these voters. */
  default int rank(Voters voters) {
    return 0;
  }

  /** The same, for upkeep that one incarnation can do for all. */
  default int rankForUpkeep() {
    return voters().coordinator(0).equals(self()) ? 0 : Integer.MAX_VALUE;
  }

  /** Says that work of an incarnation's is lasting, for a detector that looks only on demand. */
  default void doubt(Incarnation owner) {}

  /** Calls the listener after each change of whom this incarnation trusts or suspects. */
  void onChange(Runnable listener);
}
