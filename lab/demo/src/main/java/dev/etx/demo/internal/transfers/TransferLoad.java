package dev.etx.demo.internal.transfers;

import dev.etx.cli.internal.output.ProgressBar;
import dev.etx.client.EtxResponse;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/** Clients that each move money between an account in east and one in west, through the SDK. */
final class TransferLoad {
  static final int CLIENTS = 6;
  private static final long OPENING_CENTS = 100_000_000;

  private final AuditingClient teller;
  private final int wanted;
  private final ProgressBar bar;
  private final AtomicInteger issued = new AtomicInteger();
  private final Map<String, Long> answeredNanos = new ConcurrentHashMap<>();
  private final List<CompletableFuture<Void>> clients = new ArrayList<>();
  private volatile boolean mayEnd;
  private volatile boolean gaveUp;

  TransferLoad(AuditingClient teller, int wanted, ProgressBar bar) {
    this.teller = teller;
    this.wanted = wanted;
    this.bar = bar;
  }

  void openAccounts() {
    for (int client = 0; client < CLIENTS; client++) {
      teller.openAccount("east-" + client, OPENING_CENTS);
      teller.openAccount("west-" + client, OPENING_CENTS);
    }
  }

  /** They go on past the wanted number if need be, until {@link #letEnd} is called. */
  void start() {
    for (int i = 0; i < CLIENTS; i++) {
      int client = i;
      clients.add(
          CompletableFuture.runAsync(
              () -> work(client), task -> Workspace.daemon("client-" + client, task).start()));
    }
  }

  void letEnd() {
    mayEnd = true;
  }

  void awaitEnd() {
    clients.forEach(CompletableFuture::join);
  }

  /**
   * When each committed transfer's answer came, by its key, on the clock of {@link
   * System#nanoTime}.
   */
  Map<String, Long> answeredNanos() {
    return answeredNanos;
  }

  /** A transfer was not committed, which ends them all. */
  boolean gaveUp() {
    return gaveUp;
  }

  private void work(int client) {
    while (!gaveUp) {
      int limit = mayEnd ? wanted : Integer.MAX_VALUE;
      int number = issued.getAndUpdate(count -> count < limit ? count + 1 : count);
      if (number >= limit) {
        return;
      }
      String from = (number % 2 == 0 ? "east-" : "west-") + client;
      String to = (number % 2 == 0 ? "west-" : "east-") + client;
      send(teller.plan(from, to, 1 + number % 100));
      int done = answeredNanos.size();
      bar.show(done, Math.max(done, wanted));
    }
  }

  private void send(TransferRequest transfer) {
    String key = transfer.reference();
    teller.record(
        transfer,
        () -> {
          EtxResponse response = teller.client().issue(transfer.request().key(key));
          if (response.committed()) {
            answeredNanos.put(key, System.nanoTime());
          }
          return response;
        });
    if (!answeredNanos.containsKey(key)) {
      gaveUp = true;
    }
  }
}
