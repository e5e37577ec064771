package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.database.ReplicatedPair;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.verification.internal.chaos.audit.AuditViolation.Property;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** Faults of a primary with a synchronous standby. Each ends with a standby that has caught up. */
final class StandbyFaults {
  /** Twice the SDK's back-off, so that a waiting client has asked every server. */
  private static final Duration FOR_RETRIES = Duration.ofSeconds(1);

  /** Sessions that are ended come back, as retries and as other servers' cleaning. */
  private static final int ROUNDS_OF_ENDING = 3;

  private final FaultScript scene;
  private final TestDatabase database;
  private final ReplicatedPair pair;

  /** Hits the planned database, or the other one if only that has a standby. */
  StandbyFaults(FaultScript scene) {
    this.scene = scene;
    int planned = scene.plan().database();
    this.database =
        Stream.of(planned, 1 - planned)
            .map(scene.cluster().databases()::get)
            .filter(candidate -> candidate.endpoint() instanceof ReplicatedPair)
            .findFirst()
            .orElseThrow();
    this.pair = (ReplicatedPair) database.endpoint();
  }

  /** In one form the standby stays away until the servers have given up on their commits. */
  void stopStandby() {
    pair.stopStandby();
    TransferRequest waiting = commitWithoutStandby();
    Await.pause(scene.plan().silent() ? scene.stage().networkTimeout() : Duration.ZERO);
    Await.pause(FOR_RETRIES);
    scene.linger();
    pair.startStandby();
    scene.expectAnswer(waiting);
  }

  void promoteStandby() {
    pair.primary().kill();
    killOwnerInOneForm();
    scene.breakpoint().release();
    scene.linger();
    failOver(List.of());
  }

  /** The primary shows commits that its standby lacks, and is then killed. */
  void promoteStaleStandby() {
    pair.replicationLink().cut();
    TransferRequest waiting = commitWithoutStandby();
    killOwnerInOneForm();
    for (int round = 0; round < ROUNDS_OF_ENDING; round++) {
      pair.endWaitingSessions();
      Await.pause(FOR_RETRIES);
    }
    scene.linger();
    pair.primary().kill();
    failOver(List.of(waiting));
  }

  /**
   * The old primary lives until every server has left it. In one form the target's held SQL reaches
   * it only after the promotion, and a commit then waits there for a standby that never comes.
   */
  void demotePrimary() {
    pair.demote();
    if (!scene.plan().silent()) {
      scene.breakpoint().release();
    }
    scene.linger();
    pair.promote();
    scene.breakpoint().release();
    scene.expectAnswer();
    scene.expectEachServerToAnswer();
    pair.addStandby();
  }

  /** Lets the target go on, and sends a transfer within the database, whose commit must wait. */
  private TransferRequest commitWithoutStandby() {
    scene.breakpoint().release();
    TransferRequest transfer = scene.stage().planWithin(database);
    scene.sendToAll(transfer);
    scene.expect(Property.T1, "a commit to wait for the standby", () -> pair.waitingSessions() > 0);
    return transfer;
  }

  private void killOwnerInOneForm() {
    if (scene.plan().silent()) {
      scene.owner().kill();
    }
  }

  private void failOver(List<TransferRequest> waiting) {
    pair.promote();
    scene.fleet().revive();
    waiting.forEach(scene::expectAnswer);
    pair.addStandby();
  }
}
