package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.cluster.BankServer;
import java.util.List;

/** Faults of one server at a time. */
final class ServerFaults {
  private ServerFaults() {}

  /** SIGKILL. The others must finish its work without it. */
  static void kill(FaultScript scene) {
    scene.strikeAndTimeLocks(
        () -> {
          scene.owner().kill();
          scene.breakpoint().sever();
        });
    scene.expectAnswer();
    scene.owner().start();
  }

  /** SIGSTOP with its connections open. It wakes after the others have finished its work. */
  static void freeze(FaultScript scene) {
    scene.strikeAndTimeLocks(scene.owner()::freeze);
    scene.expectAnswer();
    scene.linger();
    scene.breakpoint().release();
    scene.owner().thaw();
  }

  /** SIGKILL, while its last SQL is in the network and arrives only later. */
  static void lateSql(FaultScript scene) {
    scene.owner().kill();
    scene.owner().start();
    scene.linger();
    scene.breakpoint().release();
  }

  /** SIGTERM and a restart for each server in turn, as a deployment does it. */
  static void rollingRestart(FaultScript scene) {
    for (BankServer server : scene.servers()) {
      server.terminate();
      scene.breakpoint().release();
      server.process().awaitExit();
      server.start();
      server.awaitReady();
    }
  }

  /** A majority restarts with no pause, so the target's registers lose their quorum for good. */
  static void quickRestarts(FaultScript scene) {
    List<BankServer> majority = scene.servers().subList(0, scene.majority());
    // The owner goes last, or the others would clean up after it before their turn.
    for (int i = majority.size() - 1; i >= 0; i--) {
      majority.get(i).kill();
      majority.get(i).start();
    }
    scene.breakpoint().sever();
  }
}
