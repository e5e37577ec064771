package dev.etx.verification.internal.simulation;

import static dev.etx.verification.internal.simulation.Scene.FOREVER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.protocol.OfflineRecovery;
import dev.etx.appserver.internal.spi.RequestOperation;
import dev.etx.verification.internal.simulation.database.DatabaseQuirks;
import dev.etx.verification.internal.simulation.database.SimulatedDatabase;
import dev.etx.verification.internal.simulation.database.StatementVerb;
import dev.etx.verification.internal.simulation.engine.RarePath;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LostServerTest {
  @Test
  void minorityAnswersAtOnceAndFencesAndFinishesNothing() {
    var scene = new Scene(3, DatabaseQuirks.H2);
    scene.prepareAndFreeze();
    scene.server("b").machine().pause();
    scene.pass(60_000);

    Future<CallResult> atC = scene.send("c", RequestOperation.EXECUTE);

    assertThat(atC).isDone();
    assertThat(scene.await(atC))
        .isEqualTo(new CallResult.Unavailable(CallResult.Reason.NO_MAJORITY));
    for (SimulatedDatabase database : scene.cluster.databases()) {
      assertThat(database.tables().fences()).isEmpty();
      assertThat(database.prepared()).hasSize(1);
    }
  }

  @ParameterizedTest
  @EnumSource
  void databaseThatIsDownKeepsNoLocksInTheOther(DatabaseQuirks product) {
    var scene = new Scene(3, product);
    scene.prepareAndFreeze();
    scene.east.crash();
    assertThat(scene.west.locksHeld()).isPositive();

    scene.cluster.cutPower(scene.server("a"), FOREVER);

    scene.until(() -> scene.west.locksHeld() == 0);
    assertThat(scene.east.prepared()).hasSize(1);
    scene.east.restart();
    assertThat(scene.outcome(scene.send("b", RequestOperation.EXECUTE)))
        .isEqualTo(RequestOutcome.COMMITTED);
    scene.drainsCompletely();
    assertThat(scene.effects()).containsExactly("east", "west");
  }

  @Test
  void connectionsThatOutliveTheirProcessLoseTheirLocks() {
    var scene = new Scene(3, DatabaseQuirks.MARIADB);
    scene.send("a", RequestOperation.EXECUTE);
    scene.until(() -> scene.west.locksHeld() > 0);

    scene.cluster.cutPower(scene.server("a"), FOREVER);

    scene.until(() -> scene.east.locksHeld() + scene.west.locksHeld() == 0);
    assertThat(scene.count(RarePath.FENCED)).as("freed without waiting for a fence").isZero();
  }

  @Test
  void frozenOwnerLosesItsLocksThoughItsOwnerRegisterReachedNobody() {
    var scene = new Scene(3, DatabaseQuirks.POSTGRESQL);
    scene.cluster.network().onStep((sender, step) -> (int) Scene.FOREVER);
    scene.hold(StatementVerb.PREPARE, scene.east, scene.west);
    scene.server("a").call(RequestOperation.EXECUTE, Scene.TRANSFER.asFresh(), result -> {});
    scene.untilHeld();
    scene.server("a").machine().pause();
    assertThat(scene.west.locksHeld()).isPositive();

    scene.until(() -> scene.east.locksHeld() + scene.west.locksHeld() == 0);

    assertThat(scene.count(RarePath.FENCED)).as("freed without waiting for a fence").isZero();
  }

  @ParameterizedTest
  @EnumSource
  void deadOwnersCommitInASocketBufferCannotLandAfterTheSettledAbort(DatabaseQuirks product) {
    var scene = new Scene(3, product);
    scene.decideAndHoldCommits(scene.east, scene.west);
    scene.cluster.servers().forEach(server -> scene.cluster.cutPower(server, FOREVER));
    List.of("b", "c").forEach(scene.cluster::start);

    scene.until(() -> scene.count(RarePath.SETTLED_ABORT) > 0);
    scene.release();

    scene.drainsCompletely();
    assertThat(scene.effects()).isEmpty();
  }

  @Test
  void recoverShowsItsVerdictInADryRunAndThenAppliesIt() {
    var scene = new Scene(3, DatabaseQuirks.MARIADB);
    scene.decideAndHoldCommits(scene.west);
    scene.cluster.servers().forEach(server -> scene.cluster.cutPower(server, FOREVER));
    List<OfflineRecovery.Report> reports = new ArrayList<>();

    scene.cluster.recover(true, reports::add);
    scene.until(() -> reports.size() == 1);
    assertThat(reports.get(0).findings())
        .extracting(OfflineRecovery.InDoubtAttempt::verdict)
        .containsExactly(Optional.of(Verdict.COMMIT));
    assertThat(scene.effects()).containsExactly("east");

    scene.cluster.recover(false, reports::add);
    scene.until(() -> reports.size() == 2);
    assertThat(reports.get(1).remaining()).isEmpty();
    assertThat(scene.effects()).containsExactly("east", "west");
  }
}
