package dev.etx.verification.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.spi.RequestOperation;
import dev.etx.verification.internal.simulation.database.DatabaseQuirks;
import dev.etx.verification.internal.simulation.database.StatementVerb;
import dev.etx.verification.internal.simulation.engine.RarePath;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class DurabilityTest {
  private static final long RETENTION_MILLIS = 4000;

  @Test
  void noAnswerRestsOnAReceiptThatTheStandbyLacks() {
    var scene = new Scene(3, DatabaseQuirks.POSTGRESQL_WITH_STANDBY);
    scene.east.stopStandby();
    Future<CallResult> first = scene.send("a", RequestOperation.EXECUTE, Scene.HOME_ONLY);
    scene.until(() -> !scene.east.tables().receipts().isEmpty());

    assertThat(scene.await(scene.send("b", RequestOperation.EXECUTE, Scene.HOME_ONLY)))
        .isInstanceOf(CallResult.Unavailable.class);
    assertThat(scene.await(first)).isInstanceOf(CallResult.Unavailable.class);

    scene.east.promote(false);
    assertThat(scene.count(RarePath.COMMIT_TAKEN_BACK)).isOne();
    assertThat(scene.outcome(scene.send("b", RequestOperation.EXECUTE, Scene.HOME_ONLY)))
        .isEqualTo(RequestOutcome.COMMITTED);
    scene.drainsCompletely();
    assertThat(scene.effects()).containsExactly("east");
  }

  @Test
  void receiptOutlivesItsRetentionWhileAnotherBranchsCommitCanBeTakenBack() {
    var scene = new Scene(3, DatabaseQuirks.POSTGRESQL_WITH_STANDBY, RETENTION_MILLIS);
    scene.decideAndHoldCommits(scene.west);
    scene.west.stopStandby();
    scene.release();
    scene.hold(StatementVerb.MARK_EXPIRING, scene.east);
    scene.pass(3 * RETENTION_MILLIS);

    scene.west.promote(false);
    assertThat(scene.west.prepared()).hasSize(1);
    scene.untilHeld();
    scene.release();

    scene.drainsCompletely();
    assertThat(scene.effects()).containsExactly("east", "west");
  }

  @Test
  void onePhaseBranchThatACrashLeavesPreparedIsRolledBackAndRunAgain() {
    var scene = new Scene(3, DatabaseQuirks.MARIADB_WITH_BINARY_LOG);
    Future<CallResult> transfer = scene.send("a", RequestOperation.EXECUTE, Scene.HOME_ONLY);
    scene.until(() -> !scene.east.prepared().isEmpty());
    scene.east.crash();
    scene.east.restart();

    assertThat(scene.outcome(transfer)).isEqualTo(RequestOutcome.COMMITTED);
    assertThat(scene.count(RarePath.ONE_PHASE_LEFT_PREPARED)).isOne();
    scene.drainsCompletely();
    assertThat(scene.effects()).containsExactly("east");
  }
}
