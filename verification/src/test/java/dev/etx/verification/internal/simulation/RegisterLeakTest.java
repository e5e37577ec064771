package dev.etx.verification.internal.simulation;

import static dev.etx.verification.internal.simulation.Scene.FOREVER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.consensus.internal.message.Message;
import dev.etx.consensus.internal.register.RegisterName;
import dev.etx.verification.internal.simulation.database.Product;
import dev.etx.verification.internal.simulation.server.Route;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Ways in which a register could stay in memory for ever. */
class RegisterLeakTest {
  @Test
  void ownerGivesUpARegisterWhoseOtherVotersFinishedItsBranchesAndDied() {
    var scene = new Scene(3, Product.H2);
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
    var scene = new Scene(5, Product.H2);
    List<String> doomed = List.of("c", "d", "e");
    doomed.forEach(member -> scene.server(member).machine().pause());
    scene.send("a", Route.EXECUTE);
    scene.pass(100);

    doomed.forEach(member -> scene.cluster.kill(scene.server(member)));
    scene.pass(20_000);

    assertThat(scene.server("a").life().member().registers().held()).isEmpty();
    assertThat(scene.server("b").life().member().registers().held()).isEmpty();
  }

  @Test
  void decisionThatArrivesAfterAnOwnerRegisterWasForgottenIsNotPassedOn() {
    var scene = new Scene(5, Product.H2);
    List<Message.Step> decides = new ArrayList<>();
    scene
        .cluster
        .network()
        .onStep(
            (sender, step) -> {
              if (step instanceof Message.Decide && step.name() instanceof RegisterName.Shared) {
                decides.add(step);
              }
              return 0;
            });
    scene.await(scene.send("a", Route.EXECUTE));
    scene.pass(2000);
    Message.Step late = decides.get(0);
    decides.clear();

    for (int i = 0; i < 20; i++) {
      scene.server("b").life().member().receive("a", scene.server("a").life().id(), late);
      scene.pass(30);
    }

    assertThat(decides).isEmpty();
    scene.drainsCompletely();
  }
}
