package dev.etx.verification.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.spi.RequestOperation;
import dev.etx.verification.internal.simulation.database.DatabaseQuirks;
import dev.etx.verification.internal.simulation.database.StatementVerb;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class CancelRaceTest {
  private final Scene scene = new Scene(3, DatabaseQuirks.POSTGRESQL);

  @Test
  void cancelThatReachesTheHomeFirstUndoesTheBranchPreparedElsewhere() {
    scene.hold(StatementVerb.PREPARE, scene.east);
    Future<CallResult> transfer = scene.send("a", RequestOperation.EXECUTE);
    scene.until(() -> !scene.west.prepared().isEmpty());

    assertThat(scene.outcome(scene.send("b", RequestOperation.CANCEL)))
        .isEqualTo(RequestOutcome.CANCELLED);
    scene.release();

    assertThat(scene.outcome(transfer)).isEqualTo(RequestOutcome.CANCELLED);
    scene.drainsCompletely();
    assertThat(scene.effects()).isEmpty();
  }

  @Test
  void cancelBehindAPreparedBranchWaitsForTheLastCommitAndReturnsTheRealAnswer() {
    scene.decideAndHoldCommits(scene.east, scene.west);
    Future<CallResult> cancel = scene.send("b", RequestOperation.CANCEL);
    scene.pass(100);
    scene.release(scene.east);
    scene.pass(1000);
    assertThat(scene.effects()).containsExactly("east");
    assertThat(cancel).isNotDone();

    scene.release();

    assertThat(scene.outcome(cancel)).isEqualTo(RequestOutcome.COMMITTED);
    scene.drainsCompletely();
  }

  @Test
  void cancelWinsOnceAFrozenOwnersAttemptIsCleaned() {
    Future<CallResult> transfer = scene.prepareAndFreeze();

    assertThat(scene.outcome(scene.send("b", RequestOperation.CANCEL)))
        .isEqualTo(RequestOutcome.CANCELLED);
    scene.server("a").machine().resume();

    assertThat(scene.outcome(transfer)).isEqualTo(RequestOutcome.CANCELLED);
    scene.drainsCompletely();
    assertThat(scene.effects()).isEmpty();
  }
}
