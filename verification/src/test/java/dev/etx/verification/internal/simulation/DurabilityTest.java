package dev.etx.verification.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.Outcome;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.watch.record.Operation;
import dev.etx.verification.internal.simulation.database.Product;
import dev.etx.verification.internal.simulation.database.Verb;
import dev.etx.verification.internal.simulation.engine.RarePath;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

class DurabilityTest {
  private static final long RETENTION_MILLIS = 4000;

  @Test
  void noAnswerRestsOnAReceiptThatTheStandbyLacks() {
    var scene = new Scene(3, Product.POSTGRESQL_WITH_STANDBY);
    scene.east.stopStandby();
    Future<Result> first = scene.send("a", Operation.EXECUTE, Scene.HOME_ONLY);
    scene.until(() -> !scene.east.tables().receipts().isEmpty());

    assertThat(scene.await(scene.send("b", Operation.EXECUTE, Scene.HOME_ONLY)))
        .isInstanceOf(Result.Unavailable.class);
    assertThat(scene.await(first)).isInstanceOf(Result.Unavailable.class);

    scene.east.promote(false);
    assertThat(scene.count(RarePath.COMMIT_TAKEN_BACK)).isOne();
    assertThat(scene.outcome(scene.send("b", Operation.EXECUTE, Scene.HOME_ONLY)))
        .isEqualTo(Outcome.COMMITTED);
    scene.drainsCompletely();
    assertThat(scene.effects()).containsExactly("east");
  }

  @Test
  void receiptOutlivesItsRetentionWhileAnotherBranchsCommitCanBeTakenBack() {
    var scene = new Scene(3, Product.POSTGRESQL_WITH_STANDBY, RETENTION_MILLIS);
    scene.decideAndHoldCommits(scene.west);
    scene.west.stopStandby();
    scene.release();
    scene.hold(Verb.MARK_EXPIRING, scene.east);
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
    var scene = new Scene(3, Product.MARIADB_WITH_BINARY_LOG);
    Future<Result> transfer = scene.send("a", Operation.EXECUTE, Scene.HOME_ONLY);
    scene.until(() -> !scene.east.prepared().isEmpty());
    scene.east.crash();
    scene.east.restart();

    assertThat(scene.outcome(transfer)).isEqualTo(Outcome.COMMITTED);
    assertThat(scene.count(RarePath.ONE_PHASE_LEFT_PREPARED)).isOne();
    scene.drainsCompletely();
    assertThat(scene.effects()).containsExactly("east");
  }
}
