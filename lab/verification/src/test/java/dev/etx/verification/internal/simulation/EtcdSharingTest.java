package dev.etx.verification.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.spi.RequestOperation;
import dev.etx.verification.internal.simulation.database.StatementVerb;
import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.server.SimulatedServer;
import org.junit.jupiter.api.Test;

/** Who does what in a fleet of five on etcd. */
class EtcdSharingTest {
  private final Scene scene = Scene.onEtcd(5);

  @Test
  void oneServerCleansAndRetiresADeadOwner() {
    killOwnerThatHasDecided();

    scene.drainsCompletely();

    assertThat(scene.effects()).containsExactlyInAnyOrder("east", "west");
    assertThat(scene.count(RarePath.CLEANED_COMMIT)).as("one for each branch").isEqualTo(2);
    assertThat(scene.count(RarePath.FENCED)).as("one for each database").isEqualTo(2);
    assertThat(scene.count(RarePath.RETIRED)).isEqualTo(1);
  }

  @Test
  void nextVoterStepsInForOneThatCannotReachTheDatabases() {
    SimulatedServer first = serverOf(killOwnerThatHasDecided().voters().coordinator(1));
    first.machine().cutOffFrom("east", Scene.FOREVER);
    first.machine().cutOffFrom("west", Scene.FOREVER);

    scene.until(() -> scene.count(RarePath.RETIRED) > 0);

    assertThat(scene.effects()).containsExactlyInAnyOrder("east", "west");
    assertThat(scene.count(RarePath.CLEANED_COMMIT)).isEqualTo(2);
  }

  @Test
  void oneServerSettlesWhenNoVoterIsLeft() {
    Attempt attempt = killOwnerThatHasDecided();
    attempt.voters().list().stream().skip(1).map(this::serverOf).forEach(scene.cluster::kill);

    scene.drainsCompletely();

    assertThat(scene.effects()).isEmpty();
    assertThat(scene.count(RarePath.SETTLED_ABORT)).isEqualTo(1);
  }

  @Test
  void ownerThatAbortedLetsOthersTryThoughItCannotFinish() {
    scene.hold(StatementVerb.PREPARE, scene.west);
    scene.send("a", RequestOperation.EXECUTE);
    scene.untilHeld();
    scene.server("a").machine().cutOffFrom("west", Scene.FOREVER);
    assertThat(hasOwnerKey()).isTrue();

    scene.until(() -> !hasOwnerKey());

    assertThat(scene.server("a").life().node().openAttempts()).hasSize(1);
  }

  private Attempt killOwnerThatHasDecided() {
    scene.decideAndHoldCommits(scene.east, scene.west);
    scene.cluster.cutPower(scene.server("a"), Scene.FOREVER);
    return scene.preparedIn(scene.east);
  }

  private SimulatedServer serverOf(Incarnation incarnation) {
    return scene.cluster.serverOf(incarnation).orElseThrow();
  }

  private boolean hasOwnerKey() {
    return scene.cluster.etcd().orElseThrow().keys().stream().anyMatch(k -> k.contains("/owner/"));
  }
}
