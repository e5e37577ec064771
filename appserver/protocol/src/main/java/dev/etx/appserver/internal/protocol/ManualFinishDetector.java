package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.register.Bytes;

/** Notices a branch that a person finished by hand, against the verdict, and records it. */
final class ManualFinishDetector {
  private final NodeContext context;
  private final OwnedAttempts attempts;

  ManualFinishDetector(NodeContext context, OwnedAttempts attempts) {
    this.context = context;
    this.attempts = attempts;
  }

  /**
   * Compares the receipts with a verdict that has been applied to a branch. It does not wait for a
   * database that is down, since any replay of the request checks again.
   *
   * <p>No receipt at all proves nothing against a commit, since they may have expired. If a person
   * rolled back every branch, the attempt has simply aborted.
   */
  void check(Attempt attempt, Verdict verdict, Runnable done) {
    context
        .databases()
        .evidence(
            attempt,
            evidence ->
                evidence.receipts().entrySet().stream()
                    // A commit in one phase needs no verdict, even if it was listed on its way.
                    .filter(found -> !found.getValue().participants().isEmpty())
                    .findFirst()
                    .ifPresentOrElse(
                        found -> compare(verdict, found.getKey(), found.getValue(), done), done));
  }

  private void compare(Verdict verdict, String witness, Receipt receipt, Runnable done) {
    String home = receipt.participants().get(0);
    if (verdict == Verdict.ABORT) {
      report(receipt.attempt(), witness, home, done);
      return;
    }
    new CommitConfirmation(context, context.databases()::get, witness, receipt)
        .run(
            finding -> {
              if (finding instanceof CommitConfirmation.Finding.Damaged damaged) {
                report(receipt.attempt(), damaged.database(), home, done);
              } else {
                done.run();
              }
            });
  }

  /**
   * Unless the home has a receipt already, it gets one that keeps the request from running again.
   */
  void report(Attempt attempt, String database, String home, Runnable done) {
    context.observer().finishedByHand(attempt.request(), attempt, database);
    if (!context.databases().has(home)) {
      done.run();
      return;
    }
    var stored = new Receipt.Stored("", Bytes.EMPTY, FinalAnswer.DAMAGED);
    Receipt receipt = attempts.receiptWithoutWork(attempt.request(), stored);
    context.databases().get(home).store(receipt, reply -> done.run());
  }
}
