package dev.etx.verification.internal.chaos.fault;

import dev.etx.client.EtxClient;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.TestbedException;
import dev.etx.verification.internal.chaos.audit.AuditViolation;
import dev.etx.verification.internal.chaos.audit.AuditViolation.Property;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Carries out plans, one at a time, on a running cluster with proxies. */
public final class FaultRunner {
  /** The accounts that only the transfers under attack use, so their locks are those transfers'. */
  static final String EAST_ACCOUNT = "east-target";

  static final String WEST_ACCOUNT = "west-target";

  private static final long BALANCE = 1_000_000_000;

  private final BankCluster cluster;
  private final ServersInService fleet;
  private final AuditingClient teller;
  private final List<String> etxCommand;
  private final Duration networkTimeout;
  private final LoadPause lull = new LoadPause();
  private final Map<BankServer, EtxClient> clients = new HashMap<>();

  /** {@code etxCommand} starts the etx command. Only {@link FaultKind#RECOVER} needs it. */
  public FaultRunner(
      BankCluster cluster,
      ServersInService fleet,
      AuditingClient teller,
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
  public FaultOutcome play(FaultPlan plan) {
    try {
      fleet.resize(plan.sizes().before());
    } catch (TestbedException stuck) {
      return new FaultOutcome(plan, "none", false, false, Optional.empty(), violations(stuck));
    }
    try (var scene = new FaultScript(this, plan)) {
      try {
        if (scene.open()) {
          plan.kind().script().accept(scene);
        }
        scene.awaitRecovery();
        return scene.incident(List.of());
      } catch (BrokenPromiseException broken) {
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
  private static List<AuditViolation> violations(TestbedException stuck) {
    return List.of(new AuditViolation(Property.T1, String.valueOf(stuck.getMessage())));
  }

  /** Every other client's requests must pass through it. */
  public LoadPause lull() {
    return lull;
  }

  /** How long a server waits for a database's reply. */
  Duration networkTimeout() {
    return networkTimeout;
  }

  /** A new transfer that stays in one database, between accounts that no other request locks. */
  TransferRequest planWithin(TestDatabase database) {
    return teller.plan(database.name() + "-payer", database.name() + "-payee", 1);
  }

  ServersInService fleet() {
    return fleet;
  }

  BankCluster cluster() {
    return cluster;
  }

  AuditingClient teller() {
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
