package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.cluster.BankServer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A fleet with no list changes its size. Those that leave never come back. */
final class FleetFaults {
  private FleetFaults() {}

  /** The newcomers meet the held attempt of an owner that lives. */
  static void grow(FaultScript scene) {
    scene.fleet().growTo(scene.plan().sizes().after());
    scene.fleet().awaitReady();
  }

  /** SIGTERM for the owner and others at once. If silent, its attempt outlasts its drain. */
  static void shrink(FaultScript scene) {
    List<BankServer> leaving = leaving(scene);
    leaving.forEach(BankServer::terminate);
    if (!scene.plan().silent()) {
      scene.linger();
      scene.breakpoint().release();
    }
    leaving.forEach(server -> server.process().awaitExit());
    scene.fleet().dismiss(leaving);
    endLastSql(scene);
  }

  static void killMany(FaultScript scene) {
    kill(scene, leaving(scene));
  }

  /** The one server left has no vote in the target's registers. */
  static void loneSurvivor(FaultScript scene) {
    var doomed = new ArrayList<>(scene.servers());
    BankServer survivor =
        doomed.stream()
            .filter(server -> server != scene.owner())
            .filter(server -> Collections.disjoint(server.incarnations(), scene.voters()))
            .findFirst()
            .orElseThrow(() -> new IllegalStateException("all of " + doomed + " are voters"));
    doomed.remove(survivor);
    kill(scene, doomed);
  }

  /** No server that finishes the work was running when it began. */
  static void newFleet(FaultScript scene) {
    scene.cluster().killAll();
    scene.fleet().dismiss(scene.servers());
    scene.fleet().growTo(scene.plan().sizes().after());
    scene.linger();
    endLastSql(scene);
  }

  private static void kill(FaultScript scene, List<BankServer> doomed) {
    if (scene.plan().silent()) {
      scene.strikeAndTimeLocks(
          () -> {
            BankServer.killTogether(doomed);
            scene.breakpoint().sever();
          });
    } else {
      // Not timed: the owner's own late COMMIT could be what frees its locks.
      BankServer.killTogether(doomed);
      scene.linger();
      scene.breakpoint().release();
    }
    scene.fleet().dismiss(doomed);
  }

  /** What the owner last sent is lost, or arrives after its end. */
  private static void endLastSql(FaultScript scene) {
    if (scene.plan().silent()) {
      scene.breakpoint().sever();
    } else {
      scene.breakpoint().release();
    }
  }

  private static List<BankServer> leaving(FaultScript scene) {
    return scene.servers().subList(0, scene.servers().size() - scene.plan().sizes().after());
  }
}
