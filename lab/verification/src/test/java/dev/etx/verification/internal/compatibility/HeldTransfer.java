package dev.etx.verification.internal.compatibility;

import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.Breakpoint;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A transfer between east and west that stands at a step of its commit, for its owner to die. */
record HeldTransfer(TransferStep step, TransferRequest transfer, Breakpoint breakpoint) {
  /** Each step has accounts of its own, so that no transfer waits for a held one's locks. */
  static void openAccounts(AuditingClient teller, List<TransferStep> steps) {
    for (TransferStep step : steps) {
      teller.openAccount(account("east", step), 1000);
      teller.openAccount(account("west", step), 1000);
    }
  }

  /** Sends one transfer for each step, and returns when all stand there. */
  static List<HeldTransfer> hold(
      BankCluster cluster, AuditingClient teller, BankServer owner, List<TransferStep> steps) {
    List<HeldTransfer> held = steps.stream().map(at -> send(cluster, teller, owner, at)).toList();
    held.forEach(each -> each.breakpoint.await());
    return held;
  }

  private static HeldTransfer send(
      BankCluster cluster, AuditingClient teller, BankServer owner, TransferStep at) {
    TransferRequest transfer = teller.plan(account("east", at), account("west", at), 5);
    Breakpoint breakpoint = Breakpoint.set(cluster, owner, at, transfer.reference());
    CompletableFuture.runAsync(
        () -> owner.post("/transfers", transfer.reference(), transfer.json()),
        task -> Workspace.daemon("held-transfer", task).start());
    return new HeldTransfer(at, transfer, breakpoint);
  }

  private static String account(String database, TransferStep step) {
    return database + "-held-" + step.ordinal();
  }

  /** How many of the two databases show it as committed. */
  long committedIn(BankCluster cluster) {
    String entries = "SELECT amount FROM entry WHERE reference = '" + transfer.reference() + "'";
    return cluster.databases().stream().filter(each -> !each.query(entries).isEmpty()).count();
  }
}
