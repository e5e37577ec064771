package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.verification.internal.chaos.audit.AuditViolation.Property;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.util.List;

/** Faults in the databases, and on the way to them. */
final class DatabaseFaults {
  private DatabaseFaults() {}

  static void kill(FaultScript scene) {
    victim(scene).server().kill();
    scene.breakpoint().release();
    endOutage(scene);
  }

  static void killWithOwner(FaultScript scene) {
    victim(scene).server().kill();
    scene.owner().kill();
    scene.breakpoint().sever();
    if (scene.cluster().hasReplicas()) {
      // They can roll a dead owner's branch back only with every database up.
      scene.linger();
      victim(scene).server().restart();
    } else {
      endOutage(scene);
    }
    scene.owner().start();
  }

  /**
   * The home is killed just after it has committed a transfer of its own, in one phase. The other
   * clients wait, since any later commit would sync the log for this one too.
   */
  static void killAfterAnswer(FaultScript scene) {
    TestDatabase home = scene.cluster().east();
    TransferRequest last = scene.stage().planWithin(home);
    scene
        .stage()
        .lull()
        .during(
            () -> {
              scene.expectAnswer(last);
              home.server().kill();
            });
    scene.breakpoint().release();
    scene.linger();
    home.server().restart();
    scene.expectAnswer(last);
  }

  /** The target's connections break. Its owner lives, and must finish on others. */
  static void dropConnections(FaultScript scene) {
    scene.breakpoint().sever();
  }

  /** The target holds west and wants east. Another server's transfer holds east and wants west. */
  static void deadlock(FaultScript scene) {
    TransferRequest opposite =
        scene.stage().teller().plan(FaultRunner.EAST_ACCOUNT, FaultRunner.WEST_ACCOUNT, 1);
    BankServer other = scene.servers().get(1);
    scene.sendTo(other, opposite);
    scene.expect(
        Property.T1,
        "the opposite transfer to lock its row",
        () -> scene.isLocked(scene.cluster().east()));
    scene.breakpoint().release();
    scene.expectAnswer(opposite);
  }

  /** The database stays down until the locks in the other one are gone. */
  private static void endOutage(FaultScript scene) {
    scene.expectUnlocked(List.of(scene.cluster().databases().get(1 - scene.plan().database())));
    scene.linger();
    victim(scene).server().restart();
  }

  private static TestDatabase victim(FaultScript scene) {
    return scene.cluster().databases().get(scene.plan().database());
  }
}
