package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * The verdict on an attempt whose register is lost. It comes from the databases alone, never from
 * what a survivor remembers, so that no two settlers can disagree.
 */
final class SettlementVerdict {
  private SettlementVerdict() {}

  /**
   * Finds the verdict, or nothing if a database or a voter stands in the way for now.
   *
   * @param stopVoters makes sure that no voter can act on the attempt again, and says if it could
   */
  static void verdict(
      ClusterDatabases databases,
      Attempt attempt,
      Consumer<Consumer<Boolean>> stopVoters,
      Consumer<Optional<Verdict>> done) {
    // A receipt is proof of commit at any time. Its absence proves nothing until the voters are
    // stopped, and they are left alone while a database is down and it could prove nothing anyway.
    read(
        databases,
        attempt,
        first -> {
          if (!first.equals(Optional.of(Verdict.ABORT))) {
            done.accept(first);
            return;
          }
          stopVoters.accept(
              stopped -> {
                if (stopped) {
                  read(databases, attempt, done);
                } else {
                  done.accept(Optional.empty());
                }
              });
        });
  }

  private static void read(
      ClusterDatabases databases, Attempt attempt, Consumer<Optional<Verdict>> done) {
    databases.evidence(
        attempt,
        evidence -> {
          if (!evidence.receipts().isEmpty()) {
            done.accept(Optional.of(Verdict.COMMIT));
          } else {
            done.accept(evidence.complete() ? Optional.of(Verdict.ABORT) : Optional.empty());
          }
        });
  }
}
