package dev.etx.verification.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.verification.internal.simulation.check.AnswerCheck;
import dev.etx.verification.internal.simulation.check.DatabaseCheck;
import dev.etx.verification.internal.simulation.check.LeakFinder;
import dev.etx.verification.internal.simulation.database.DatabaseQuirks;
import dev.etx.verification.internal.simulation.engine.CheckedProperty;
import dev.etx.verification.internal.simulation.engine.PropertyViolation;
import dev.etx.verification.internal.simulation.engine.RunCounts;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** The checks that no planted fault trips, each shown a history that it must reject. */
class ChecksTest {
  private static final long RETENTION_MILLIS = 1000;

  private final Request request = Scene.TRANSFER.request();
  private final DatabaseCheck ledger = new DatabaseCheck(new RunCounts(), RETENTION_MILLIS);
  private final AnswerCheck answers = new AnswerCheck(ledger);
  private final Attempt first = attempt(1);
  private final FinalAnswer answer = answers.compute(request, first, RequestOutcome.COMMITTED);
  private final Receipt receipt = new Receipt(first, List.of(), request.stored(answer));

  @Test
  void secondCommitOfARequest() {
    commitAtHome();
    ledger.opened("west", attempt(2));

    breaks(CheckedProperty.A2, () -> ledger.finished("west", attempt(2), Verdict.COMMIT));
  }

  @Test
  void commitBeforeEveryVote() {
    ledger.opened("east", first);
    ledger.opened("west", first);
    ledger.prepared("east", first);

    breaks(CheckedProperty.V2, () -> ledger.finished("east", first, Verdict.COMMIT));
  }

  @Test
  void answerThatNobodyComputedOrAskedFor() {
    var invented = new FinalAnswer(RequestOutcome.COMMITTED, Bytes.of((byte) 9));

    breaks(CheckedProperty.V1, () -> give(new CallResult.Final(invented, false)));
    breaks(CheckedProperty.V1, () -> give(new CallResult.Final(FinalAnswer.CANCELLED, false)));
    breaks(CheckedProperty.BLAME, () -> give(new CallResult.Final(FinalAnswer.DAMAGED, false)));
  }

  @Test
  void replayThatMissesTheStoredAnswer() {
    commitAtHome();

    breaks(CheckedProperty.REPLAY, () -> give(new CallResult.NotFound()));
  }

  @Test
  void callAnsweredTwice() {
    Consumer<CallResult> call = answers.expect(request);
    call.accept(new CallResult.Running());

    breaks(CheckedProperty.PORTS, () -> call.accept(new CallResult.Running()));
  }

  @Test
  void expiryBeforeTheRetentionIsOver() {
    commitAtHome();

    breaks(CheckedProperty.EXPIRY, () -> ledger.expired("east", receipt, RETENTION_MILLIS - 1));
  }

  @Test
  void expiryWithABranchInDoubt() {
    ledger.opened("west", first);
    ledger.prepared("west", first);
    ledger.prepared("east", first);
    commitAtHome();

    breaks(CheckedProperty.EXPIRY, () -> ledger.expired("east", receipt, 2 * RETENTION_MILLIS));
  }

  @Test
  void branchThatStaysPreparedAndAttemptThatStaysInMemory() {
    var scene = new Scene(1, DatabaseQuirks.H2);
    scene.prepareAndFreeze();

    assertThat(LeakFinder.of(scene.server("a").life().node())).isNotEmpty();
    breaks(CheckedProperty.T2, scene::drainsCompletely);
  }

  private void commitAtHome() {
    ledger.opened("east", first);
    ledger.finished("east", first, Verdict.COMMIT);
    ledger.written("east", receipt);
  }

  private void give(CallResult result) {
    answers.expect(request).accept(result);
  }

  private Attempt attempt(int number) {
    return new Attempt(request.id(), number, new Voters(List.of(new Incarnation(1)), 1));
  }

  private static void breaks(CheckedProperty property, Runnable step) {
    assertThatExceptionOfType(PropertyViolation.class)
        .isThrownBy(step::run)
        .extracting(PropertyViolation::property)
        .isEqualTo(property);
  }
}
