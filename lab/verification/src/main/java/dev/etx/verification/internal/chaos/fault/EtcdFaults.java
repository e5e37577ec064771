package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.etcd.EtcdCluster;
import dev.etx.testbed.internal.etcd.EtcdNode;
import dev.etx.testbed.internal.proxy.TcpProxy;
import dev.etx.verification.internal.chaos.audit.AuditViolation.Property;
import dev.etx.verification.internal.chaos.audit.EtcdKeys;
import java.util.Collections;
import java.util.Set;

/** Faults in etcd, and in a server's standing there. */
final class EtcdFaults {
  private EtcdFaults() {}

  /** The target goes on into the election. Two nodes must be enough to answer it. */
  static void killLeader(FaultScript scene) {
    etcd(scene).leader().kill();
    goOnWithTwoNodes(scene);
  }

  /** Its connections stay open, and it wakes believing that it leads. */
  static void freezeLeader(FaultScript scene) {
    etcd(scene).leader().freeze();
    goOnWithTwoNodes(scene);
  }

  /** A new leader gives every lease its full time again, the dead owner's too. */
  static void killLeaderWithOwner(FaultScript scene) {
    EtcdNode leader = etcd(scene).leader();
    scene.strikeAndTimeLocks(
        () -> {
          leader.kill();
          scene.owner().kill();
          scene.breakpoint().sever();
        });
    goOnWithTwoNodes(scene);
    scene.owner().start();
  }

  static void down(FaultScript scene) {
    stopEtcd(scene);
    scene.breakpoint().release();
    scene.expectUnavailable();
    scene.linger();
    etcd(scene).startAll();
  }

  /** The owner's successor starts while etcd is away. */
  static void downWithOwner(FaultScript scene) {
    stopEtcd(scene);
    scene.owner().kill();
    scene.breakpoint().release();
    scene.owner().start();
    scene.linger();
    etcd(scene).startAll();
  }

  /** The owner wakes with no lease, and with its last SQL still on the way. */
  static void expireLease(FaultScript scene) {
    Set<String> lives = scene.owner().incarnations();
    scene.owner().freeze();
    scene.expect(
        Property.ETCD,
        "the frozen owner's lease to expire",
        () -> Collections.disjoint(EtcdKeys.read(etcd(scene)).live(), lives));
    if (scene.plan().silent()) {
      scene.expectAnswer();
    }
    scene.owner().thaw();
    scene.breakpoint().release();
    scene.expect(
        Property.ETCD,
        "the owner to carry on as a new incarnation",
        () -> !scene.owner().incarnations().equals(lives));
  }

  /** The owner's watches cannot resume where they broke off. Its lease may or may not last. */
  static void compact(FaultScript scene) {
    scene.cluster().links().toEtcd(scene.owner()).forEach(TcpProxy::cut);
    scene.breakpoint().release();
    scene.linger();
    etcd(scene).compact();
    scene.cluster().links().heal();
  }

  private static void goOnWithTwoNodes(FaultScript scene) {
    scene.breakpoint().release();
    scene.expectAnswer();
    scene.linger();
    etcd(scene).startAll();
  }

  /** If silent, the leader lives on alone and keeps its connections. */
  private static void stopEtcd(FaultScript scene) {
    EtcdNode leader = etcd(scene).leader();
    etcd(scene).nodes().stream()
        .filter(node -> node != leader || !scene.plan().silent())
        .forEach(EtcdNode::kill);
  }

  private static EtcdCluster etcd(FaultScript scene) {
    return scene.cluster().etcd();
  }
}
