package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.consensus.internal.register.Bytes;
import org.jspecify.annotations.Nullable;

/** Notices a branch that a person finished by hand, against the verdict, and records it. */
final class Audit {
  private final Context context;
  private final Attempts attempts;

  Audit(Context context, Attempts attempts) {
    this.context = context;
    this.attempts = attempts;
  }

  /**
   * Compares the receipts with a verdict that has been applied to a branch. It does not wait for a
   * database that is down, since any replay of the request checks again.
   *
   * @param preparedMillis a time at which that branch had not yet committed
   * @param home the request's home, if known
   */
  void check(
      Attempt attempt, Verdict verdict, long preparedMillis, @Nullable String home, Runnable done) {
    context
        .databases()
        .evidence(
            attempt,
            evidence -> {
              var witness = evidence.receipts().entrySet().stream().findFirst();
              // Missing receipts prove nothing once they have had the time to expire.
              boolean recent =
                  context.nowMillis() - preparedMillis < context.settings().retentionMillis();
              if (witness.isPresent()) {
                compare(verdict, witness.get().getKey(), witness.get().getValue(), done);
              } else if (verdict == Verdict.COMMIT && evidence.complete() && recent) {
                report(attempt, home == null ? "every database" : home, home, done);
              } else {
                done.run();
              }
            });
  }

  private void compare(Verdict verdict, String witness, Receipt receipt, Runnable done) {
    String home = receipt.participants().get(0);
    if (verdict == Verdict.ABORT) {
      report(receipt.attempt(), witness, home, done);
      return;
    }
    new Confirmation(context, context.databases()::get, witness, receipt)
        .run(
            finding -> {
              if (finding instanceof Confirmation.Finding.Damaged damaged) {
                report(receipt.attempt(), damaged.database(), home, done);
              } else {
                done.run();
              }
            });
  }

  /**
   * Unless the home has a receipt already, it gets one that keeps the request from running again.
   */
  void report(Attempt attempt, String database, @Nullable String home, Runnable done) {
    context.observer().finishedByHand(attempt.request(), attempt, database);
    if (home == null || !context.databases().has(home)) {
      done.run();
      return;
    }
    var stored = new Receipt.Stored("", Bytes.EMPTY, Answer.DAMAGED);
    Receipt receipt = attempts.receiptWithoutWork(attempt.request(), stored);
    context.databases().get(home).store(receipt, reply -> done.run());
  }
}
