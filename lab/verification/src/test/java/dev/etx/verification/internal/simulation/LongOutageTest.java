package dev.etx.verification.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.spi.RequestOperation;
import dev.etx.verification.internal.simulation.database.DatabaseQuirks;
import dev.etx.verification.internal.simulation.database.StatementVerb;
import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.server.SimulatedIncarnation;
import dev.etx.verification.internal.simulation.server.SimulatedServer;
import java.util.List;
import org.junit.jupiter.api.Test;

class LongOutageTest {
  private static final long RETENTION_MILLIS = 2000;

  private final Scene scene = new Scene(3, DatabaseQuirks.H2, RETENTION_MILLIS);

  @Test
  void receiptOutlivesItsRetentionWhileABranchIsInDoubt() {
    scene.decideAndHoldCommits(scene.west);
    scene.west.crash();
    scene.cluster.servers().forEach(scene.cluster::kill);
    scene.pass(10 * RETENTION_MILLIS);
    List.of("a", "b", "c").forEach(scene.cluster::start);
    scene.pass(10 * RETENTION_MILLIS);
    assertThat(scene.east.tables().receipts()).hasSize(1);

    scene.west.restart();

    scene.drainsCompletely();
    assertThat(scene.effects()).containsExactly("east", "west");
    assertThat(scene.east.tables().receipts()).isEmpty();
  }

  @Test
  void commitThatLandsAfterTheReceiptsHaveExpiredBlamesNoOne() {
    scene.decideAndHoldCommits(scene.east, scene.west);
    scene.west.crash();
    scene.west.restart();
    scene.hold(StatementVerb.COMMIT, scene.west); // The owner's second try, on another connection.
    scene.release();
    scene.untilHeld();
    scene.until(() -> scene.count(RarePath.RECEIPT_EXPIRED) == 2);
    // By the owner's own clock, no time has passed.
    scene.server("a").machine().jumpClock(-60_000);

    scene.release();
    scene.pass(1000);

    assertThat(scene.count(RarePath.DAMAGE_REPORTED)).isZero();
    assertThat(scene.effects()).containsExactly("east", "west");
  }

  @Test
  void serverFrozenUntilItsFenceHasExpiredComesBackAsANewIncarnation() {
    SimulatedServer frozen = scene.server("c");
    Incarnation before = frozen.life().id();
    frozen.machine().pause();
    scene.until(() -> scene.count(RarePath.FENCE_EXPIRED) == 2);

    frozen.machine().resume();

    scene.until(() -> !frozen.life().id().equals(before));
    scene.drainsCompletely();
  }

  @Test
  void incarnationsThatRetiredEachOtherDoNotIgnoreEachOtherForEver() {
    scene.cluster.kill(scene.server("c"));
    SimulatedIncarnation a = scene.server("a").life();
    SimulatedIncarnation b = scene.server("b").life();

    a.member().registers().closeAll(b.id());
    b.member().registers().closeAll(a.id());

    scene.pass(2000);
    assertThat(scene.outcome(scene.send("a", RequestOperation.EXECUTE)))
        .isEqualTo(RequestOutcome.COMMITTED);
  }
}
