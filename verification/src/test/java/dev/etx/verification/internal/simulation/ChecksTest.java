package dev.etx.verification.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Outcome;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.consensus.internal.register.Bytes;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.consensus.internal.register.Voters;
import dev.etx.verification.internal.simulation.check.Answers;
import dev.etx.verification.internal.simulation.check.Ledger;
import dev.etx.verification.internal.simulation.check.Memory;
import dev.etx.verification.internal.simulation.database.Product;
import dev.etx.verification.internal.simulation.engine.Property;
import dev.etx.verification.internal.simulation.engine.Tally;
import dev.etx.verification.internal.simulation.engine.Violation;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** The checks that no planted fault trips, each shown a history that it must reject. */
class ChecksTest {
  private static final long RETENTION_MILLIS = 1000;

  private final Request request = Scene.TRANSFER.request();
  private final Ledger ledger = new Ledger(new Tally(), RETENTION_MILLIS);
  private final Answers answers = new Answers(ledger);
  private final Attempt first = attempt(1);
  private final Answer answer = answers.compute(request, first, Outcome.COMMITTED);
  private final Receipt receipt = new Receipt(first, List.of(), request.stored(answer));

  @Test
  void secondCommitOfARequest() {
    commitAtHome();
    ledger.opened("west", attempt(2));

    breaks(Property.A2, () -> ledger.finished("west", attempt(2), Verdict.COMMIT));
  }

  @Test
  void commitBeforeEveryVote() {
    ledger.opened("east", first);
    ledger.opened("west", first);
    ledger.prepared("east", first);

    breaks(Property.V2, () -> ledger.finished("east", first, Verdict.COMMIT));
  }

  @Test
  void answerThatNobodyComputedOrAskedFor() {
    var invented = new Answer(Outcome.COMMITTED, Bytes.of((byte) 9));

    breaks(Property.V1, () -> give(new Result.Final(invented, false)));
    breaks(Property.V1, () -> give(new Result.Final(Answer.CANCELLED, false)));
    breaks(Property.BLAME, () -> give(new Result.Final(Answer.DAMAGED, false)));
  }

  @Test
  void replayThatMissesTheStoredAnswer() {
    commitAtHome();

    breaks(Property.REPLAY, () -> give(new Result.NotFound()));
  }

  @Test
  void callAnsweredTwice() {
    Consumer<Result> call = answers.expect(request);
    call.accept(new Result.Running());

    breaks(Property.PORTS, () -> call.accept(new Result.Running()));
  }

  @Test
  void expiryBeforeTheRetentionIsOver() {
    commitAtHome();

    breaks(Property.EXPIRY, () -> ledger.expired("east", receipt, RETENTION_MILLIS - 1));
  }

  @Test
  void expiryWithABranchInDoubt() {
    ledger.opened("west", first);
    ledger.prepared("west", first);
    ledger.prepared("east", first);
    commitAtHome();

    breaks(Property.EXPIRY, () -> ledger.expired("east", receipt, 2 * RETENTION_MILLIS));
  }

  @Test
  void branchThatStaysPreparedAndAttemptThatStaysInMemory() {
    var scene = new Scene(1, Product.H2);
    scene.prepareAndFreeze();

    assertThat(Memory.of(scene.server("a").life().node())).isNotEmpty();
    breaks(Property.T2, scene::drainsCompletely);
  }

  private void commitAtHome() {
    ledger.opened("east", first);
    ledger.finished("east", first, Verdict.COMMIT);
    ledger.written("east", receipt);
  }

  private void give(Result result) {
    answers.expect(request).accept(result);
  }

  private Attempt attempt(int number) {
    return new Attempt(request.id(), number, new Voters(List.of(new Incarnation(1)), 1));
  }

  private static void breaks(Property property, Runnable step) {
    assertThatExceptionOfType(Violation.class)
        .isThrownBy(step::run)
        .extracting(Violation::property)
        .isEqualTo(property);
  }
}
