package dev.etx.verification.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Outcome;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.watch.record.Operation;
import dev.etx.verification.internal.simulation.database.Product;
import dev.etx.verification.internal.simulation.database.Verb;
import dev.etx.verification.internal.simulation.engine.Mishap;
import dev.etx.verification.internal.simulation.engine.RarePath;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class DeadlineTest {
  /** Shorter than a call's wait, so that a call can outlast a receipt too. */
  private static final long RETENTION_MILLIS = 4000;

  private static final long DEADLINE_MILLIS = RETENTION_MILLIS / 2;
  private static final Result TIMED_OUT = new Result.Unavailable(Result.Reason.TIMED_OUT);

  private final Scene scene = new Scene(3, Product.POSTGRESQL, RETENTION_MILLIS);

  @Test
  void handlerThatNeverReturnsLosesItsKeyAndRowsAtTheDeadline() {
    Future<Result> stuck = startAndGetStuck();
    Future<Result> retry = scene.send("b", Operation.EXECUTE);
    scene.pass(DEADLINE_MILLIS / 2);
    assertThat(retry).isNotDone();
    assertThat(scene.west.locksHeld()).isOne();

    scene.pass(DEADLINE_MILLIS);

    assertThat(scene.count(RarePath.TIMED_OUT)).isOne();
    assertThat(scene.outcome(retry)).isEqualTo(Outcome.COMMITTED);
    assertThat(stuck).isNotDone();
    scene.drainsCompletely();
    assertThat(scene.effects()).containsExactly("east", "west");
  }

  @Test
  void cancelledHandlerLosesItsRowsAtOnceAndIsNotRunAgainAfterTheRetention() {
    Future<Result> transfer = startAndGetStuck();
    assertThat(scene.outcome(scene.send("b", Operation.CANCEL))).isEqualTo(Outcome.CANCELLED);
    scene.pass(DEADLINE_MILLIS / 2);
    assertThat(scene.east.locksHeld() + scene.west.locksHeld()).isZero();

    returnsTooLate(transfer);
  }

  @Test
  void handlerWhoseServerNeverSawTheCancelDoesNotCommitAfterTheRetention() {
    Future<Result> transfer = startAndGetStuck();
    scene.hold(Verb.LIST_ANSWERED, scene.east);
    assertThat(scene.outcome(scene.send("b", Operation.CANCEL))).isEqualTo(Outcome.CANCELLED);

    returnsTooLate(transfer);
  }

  /** What stays assumed: the server keeps its deadline, and its statement takes the rest. */
  @Test
  void commitThatIsDelayedForTheRetentionOutlastsACancel() {
    scene.hold(Verb.COMMIT_ONE_PHASE, scene.east);
    scene.send("c", Operation.EXECUTE, Scene.HOME_ONLY);
    scene.untilHeld();
    scene.server("c").machine().cutOffFrom("east", 4 * RETENTION_MILLIS);
    assertThat(scene.outcome(scene.send("b", Operation.CANCEL))).isEqualTo(Outcome.CANCELLED);
    scene.until(() -> scene.count(RarePath.RECEIPT_EXPIRED) == 1);
    scene.release();

    assertThat(scene.effects()).containsExactly("east");
    assertThat(scene.count(RarePath.DELAYED_PAST_RECEIPT)).isOne();
  }

  @Test
  void prepareThatEndsAfterTheDeadlineIsRolledBack() {
    scene.hold(Verb.PREPARE, scene.west);
    Future<Result> transfer = scene.send("a", Operation.EXECUTE);
    scene.untilHeld();
    scene.server("a").machine().jumpClock(DEADLINE_MILLIS);
    scene.release();

    assertThat(scene.await(transfer)).isEqualTo(TIMED_OUT);
    scene.drainsCompletely();
    assertThat(scene.effects()).isEmpty();
  }

  @Test
  void slowPrepareOfATrustedOwnerCommits() {
    var patient = new Scene(3, Product.POSTGRESQL);
    patient.hold(Verb.PREPARE, patient.west);
    Future<Result> transfer = patient.send("a", Operation.EXECUTE);
    patient.pass(20_000);
    Attempt first = patient.preparedIn(patient.east);
    patient.release();

    assertThat(patient.outcome(transfer)).isEqualTo(Outcome.COMMITTED);
    assertThat(patient.west.tables().receipts())
        .extracting(Receipt::attempt)
        .containsExactly(first);
    patient.drainsCompletely();
  }

  /** Starts the transfer at a, whose handler locks both rows and then does not return. */
  private Future<Result> startAndGetStuck() {
    Future<Result> result = scene.send("a", Operation.EXECUTE);
    scene.until(() -> scene.west.locksHeld() == 1);
    scene.stage.rate(Mishap.HANDLER_STUCK, 1);
    scene.until(() -> scene.stage.tally().of(Mishap.HANDLER_STUCK) == 1);
    scene.stage.stopFaults();
    scene.pass(100); // Others hear of the attempt.
    return result;
  }

  private void returnsTooLate(Future<Result> transfer) {
    scene.until(() -> scene.count(RarePath.RECEIPT_EXPIRED) == 1);
    scene.cluster.freeHandlers();

    assertThat(scene.await(transfer)).isEqualTo(TIMED_OUT);
    scene.release();
    scene.drainsCompletely();
    assertThat(scene.effects()).isEmpty();
  }
}
