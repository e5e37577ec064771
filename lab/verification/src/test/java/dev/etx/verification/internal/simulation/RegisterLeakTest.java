package dev.etx.verification.internal.simulation;

import static dev.etx.verification.internal.simulation.Scene.FOREVER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.spi.RequestOperation;
import dev.etx.consensus.internal.message.PeerMessage;
import dev.etx.verification.internal.simulation.database.DatabaseQuirks;
import dev.etx.verification.internal.simulation.database.StatementVerb;
import dev.etx.verification.internal.simulation.server.SimulatedServer;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.ToIntBiFunction;
import org.junit.jupiter.api.Test;

/** Ways in which a register could stay in memory for ever. */
class RegisterLeakTest {
  @Test
  void ownerGivesUpARegisterWhoseOtherVotersFinishedItsBranchesAndDied() {
    var scene = new Scene(3, DatabaseQuirks.H2);
    scene.prepareAndFreeze();
    scene.cluster.network().isolate(List.of("a"), FOREVER);
    scene.server("a").machine().resume();
    scene.until(() -> scene.east.prepared().isEmpty() && scene.west.prepared().isEmpty());

    for (String member : List.of("b", "c")) {
      scene.cluster.kill(scene.server(member));
      scene.cluster.start(member);
    }
    scene.cluster.network().heal();

    scene.drainsCompletely();
  }

  @Test
  void survivorsForgetAnOwnerRegisterThatLostItsQuorum() {
    var scene = new Scene(5, DatabaseQuirks.H2);
    List<String> doomed = List.of("c", "d", "e");
    doomed.forEach(member -> scene.server(member).machine().pause());
    scene.send("a", RequestOperation.EXECUTE);
    scene.pass(100);

    doomed.forEach(member -> scene.cluster.kill(scene.server(member)));
    scene.pass(22_500);

    assertThat(scene.server("a").life().member().registers().held()).isEmpty();
    assertThat(scene.server("b").life().member().registers().held()).isEmpty();
  }

  /** Voters that had forgotten the register would otherwise keep reopening it for each other. */
  @Test
  void ownerRegistersValueIsNotPassedOnAtSecondHand() {
    var scene = new Scene(5, DatabaseQuirks.H2);
    Set<String> announcers = new HashSet<>();
    ToIntBiFunction<SimulatedServer, PeerMessage.Step> listener =
        (sender, step) -> {
          if (step instanceof PeerMessage.Decide && step.name() instanceof RegisterName.Shared) {
            announcers.add(sender.member());
          }
          return 0;
        };
    scene.cluster.network().onStep(listener);
    scene.hold(StatementVerb.UPDATE, scene.east);

    scene.send("a", RequestOperation.EXECUTE);
    scene.pass(2000);

    assertThat(announcers).hasSize(1);
    scene.release();
    scene.drainsCompletely();
  }
}
