package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.verification.internal.chaos.audit.AuditViolation.Property;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;

/** All servers die at once, and with them every register. */
final class OutageFaults {
  private OutageFaults() {}

  static void allComeBack(FaultScript scene) {
    scene.cluster().killAll();
    // What the owner last sent is still in a socket buffer.
    scene.breakpoint().release();
    scene.fleet().revive();
  }

  static void majorityComesBack(FaultScript scene) {
    scene.cluster().killAll();
    scene.breakpoint().sever();
    List<BankServer> survivors = scene.servers().subList(1, 1 + scene.majority());
    survivors.forEach(BankServer::start);
    survivors.forEach(BankServer::awaitReady);
    scene.expectAnswer();
    scene.expectBranchesFinished();
    scene.fleet().revive();
  }

  /** Only {@code etx recover} can settle. The servers start afterwards, to answer the clients. */
  static void noneComesBack(FaultScript scene) {
    BankCluster cluster = scene.cluster();
    cluster.killAll();
    scene.breakpoint().sever();
    recover(scene, "--dry-run");
    if (scene.isInDoubt() && cluster.preparedBranches().isEmpty()) {
      throw new BrokenPromiseException(Property.T2, "etx recover --dry-run finished branches");
    }
    recover(scene);
    List<String> left = cluster.preparedBranches();
    if (!left.isEmpty()) {
      throw new BrokenPromiseException(Property.T2, "etx recover left branches prepared: " + left);
    }
    scene.fleet().revive();
  }

  private static void recover(FaultScript scene, String... flags) {
    var command = new ArrayList<>(scene.stage().etxCommand());
    command.addAll(List.of("recover", "--etx.cluster=bank", "--etx.home=east"));
    command.addAll(List.of(flags));
    var passwords = new HashMap<String, String>();
    for (TestDatabase database : scene.cluster().databases()) {
      String prefix = "--etx.databases." + database.name();
      command.add(prefix + ".url=" + database.url());
      command.add(prefix + ".username=" + database.user());
      String name = database.name().toUpperCase(Locale.ROOT);
      passwords.put("ETX_DATABASES_" + name + "_PASSWORD", database.password());
    }
    ChildProcess recover = scene.cluster().workspace().launch("recover", command, passwords);
    if (recover.awaitExit() != 0) {
      throw new BrokenPromiseException(Property.T2, "etx recover failed: " + recover.output());
    }
  }
}
