package dev.etx.verification.internal.chaos.fault;

import dev.etx.client.EtxClient;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.verification.internal.chaos.audit.Teller;
import dev.etx.verification.internal.chaos.audit.Transfer;
import dev.etx.verification.internal.chaos.audit.Violation;
import dev.etx.verification.internal.chaos.audit.Violation.Property;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Carries out plans, one at a time, on a running cluster with proxies. */
public final class Stage {
  /** The accounts that only the transfers under attack use, so their locks are those transfers'. */
  static final String EAST_ACCOUNT = "east-target";

  static final String WEST_ACCOUNT = "west-target";

  private static final long BALANCE = 1_000_000_000;

  private final BankCluster cluster;
  private final Fleet fleet;
  private final Teller teller;
  private final List<String> etxCommand;
  private final Duration networkTimeout;
  private final Lull lull = new Lull();
  private final Map<BankServer, EtxClient> clients = new HashMap<>();

  /** {@code etxCommand} starts the etx command. Only {@link FaultKind#RECOVER} needs it. */
  public Stage(
      BankCluster cluster,
      Fleet fleet,
      Teller teller,
      List<String> etxCommand,
      Duration networkTimeout) {
    this.cluster = cluster;
    this.fleet = fleet;
    this.teller = teller;
    this.etxCommand = List.copyOf(etxCommand);
    this.networkTimeout = networkTimeout;
    teller.openAccount(EAST_ACCOUNT, BALANCE);
    teller.openAccount(WEST_ACCOUNT, BALANCE);
    for (TestDatabase database : cluster.databases()) {
      teller.openAccount(database.name() + "-payer", BALANCE);
      teller.openAccount(database.name() + "-payee", BALANCE);
    }
  }

  /** Returns when the cluster is whole again, or has shown that it will not be. */
  public Incident play(Plan plan) {
    try {
      fleet.resize(plan.sizes().before());
    } catch (TestbedException stuck) {
      return new Incident(plan, "none", false, false, Optional.empty(), violations(stuck));
    }
    try (var scene = new Scene(this, plan)) {
      try {
        if (scene.open()) {
          plan.kind().script().accept(scene);
        }
        scene.awaitRecovery();
        return scene.incident(List.of());
      } catch (Broken broken) {
        return scene.incident(List.of(broken.violation()));
      } catch (TestbedException stuck) {
        return scene.incident(violations(stuck));
      }
    }
  }

  /** Undoes a fault whose script was cut short. */
  public void repair() {
    cluster.repair(fleet.serving());
  }

  /** A server that exits by itself, or never gets ready, ends up here. */
  private static List<Violation> violations(TestbedException stuck) {
    return List.of(new Violation(Property.T1, String.valueOf(stuck.getMessage())));
  }

  /** Every other client's requests must pass through it. */
  public Lull lull() {
    return lull;
  }

  /** How long a server waits for a database's reply. */
  Duration networkTimeout() {
    return networkTimeout;
  }

  /** A new transfer that stays in one database, between accounts that no other request locks. */
  Transfer planWithin(TestDatabase database) {
    return teller.plan(database.name() + "-payer", database.name() + "-payee", 1);
  }

  Fleet fleet() {
    return fleet;
  }

  BankCluster cluster() {
    return cluster;
  }

  Teller teller() {
    return teller;
  }

  List<String> etxCommand() {
    return etxCommand;
  }

  /** A client that knows no other server, so that this one owns what it sends. */
  EtxClient clientOf(BankServer server) {
    return clients.computeIfAbsent(
        server,
        only -> EtxClient.builder(List.of(only.uri())).timeout(Duration.ofMinutes(10)).build());
  }
}
