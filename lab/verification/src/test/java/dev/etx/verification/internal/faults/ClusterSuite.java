package dev.etx.verification.internal.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.client.EtxClient;
import dev.etx.client.EtxRequest;
import dev.etx.client.EtxResponse;
import dev.etx.client.Outcome;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.Breakpoint;
import dev.etx.testbed.internal.cluster.ClusterBuilder;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.testbed.internal.proxy.TcpProxy;
import dev.etx.verification.internal.chaos.audit.AuditResult;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.net.URI;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.TestInstance;

/**
 * Three real servers behind proxies, shared by a class's tests. Server a owns the transfer that a
 * test stops. Every test ends with the same checks: all is repaired, each transfer is replayed on
 * each server, and the books are audited.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ClusterSuite {
  static final String EAST = "east-1";
  static final String WEST = "west-1";

  BankCluster cluster;
  BankServer owner;
  List<BankServer> others;
  AuditingClient teller;

  private final List<TransferRequest> transfers = new ArrayList<>();

  abstract ClusterBuilder describe(ClusterBuilder builder);

  @BeforeAll
  void startCluster() {
    cluster = describe(BankCluster.builder().proxied()).start();
    owner = cluster.server("a");
    others = List.of(cluster.server("b"), cluster.server("c"));
    teller = new AuditingClient(clientOf(cluster.servers()), cluster.east(), cluster.west());
    teller.openAccount(EAST, 1_000_000);
    teller.openAccount(WEST, 1_000_000);
    awaitFullStrength();
  }

  @AfterAll
  void stopCluster() {
    teller.close();
    cluster.close();
  }

  @AfterEach
  void everyTransferTookEffectOnceAndReplaysAlike() {
    cluster.repair();
    awaitFullStrength();
    for (TransferRequest transfer : transfers) {
      cluster.servers().forEach(server -> complete(transfer, List.of(server)));
    }
    transfers.clear();
    AuditResult audit = teller.audit();
    assertThat(audit.violations()).isEmpty();
    assertThat(audit.applied()).isEqualTo(audit.requests());
    assertThat(audit.inDoubt()).isZero();
  }

  TransferRequest plan(String from, String to) {
    TransferRequest transfer = teller.plan(from, to, 5);
    transfers.add(transfer);
    return transfer;
  }

  /** Sends a transfer once, to one server, without the SDK. Its reference is its key. */
  CompletableFuture<HttpResponse<String>> send(TransferRequest transfer, BankServer server) {
    return CompletableFuture.supplyAsync(
        () -> server.post("/transfers", transfer.reference(), transfer.json()),
        task -> Workspace.daemon("send", task).start());
  }

  /** Sends a new transfer to the owner, and returns when it stands at this step. */
  Stopped stopAt(TransferStep step) {
    TransferRequest transfer = plan(EAST, WEST);
    Breakpoint breakpoint = Breakpoint.set(cluster, owner, step, transfer.reference());
    CompletableFuture<HttpResponse<String>> reply = send(transfer, owner);
    breakpoint.await();
    return new Stopped(transfer, breakpoint, reply);
  }

  /** Has the SDK retry a transfer on these servers until it has committed. */
  EtxResponse complete(TransferRequest transfer, List<BankServer> servers) {
    EtxRequest request = transfer.request().key(transfer.reference());
    EtxResponse response =
        teller.record(transfer, () -> clientOf(servers).issue(request)).orElseThrow();
    assertThat(response.outcome()).isEqualTo(Outcome.COMMITTED);
    return response;
  }

  void cutOffOwner() {
    cluster.links().around(List.of(owner)).forEach(TcpProxy::cut);
  }

  void awaitNoLockOn(String account) {
    TestDatabase database = account.equals(EAST) ? cluster.east() : cluster.west();
    String lock = "SELECT id FROM account WHERE id = '" + account + "' FOR UPDATE SKIP LOCKED";
    Await.until("the lock on " + account + " to go", () -> !database.query(lock).isEmpty());
  }

  /** How many times these servers have run a handler since they started. */
  static long attempts(List<BankServer> servers) {
    return servers.stream().mapToLong(server -> counter(server, "etx_attempts_total")).sum();
  }

  static long counter(BankServer server, String name) {
    return server
        .get("/actuator/prometheus")
        .body()
        .lines()
        .filter(line -> line.startsWith(name + " ") || line.startsWith(name + "{"))
        .mapToLong(line -> (long) Double.parseDouble(line.substring(line.lastIndexOf(' '))))
        .reduce(Long::sum)
        .orElseThrow();
  }

  static EtxClient clientOf(List<BankServer> servers) {
    List<URI> uris = servers.stream().map(BankServer::uri).toList();
    return EtxClient.builder(uris).timeout(Await.PATIENCE).build();
  }

  /** Readiness takes only a majority, but the next attempt should have all three as voters. */
  void awaitFullStrength() {
    for (BankServer server : cluster.servers()) {
      server.awaitReady();
    }
    for (BankServer server : cluster.servers()) {
      for (BankServer peer : cluster.servers()) {
        Await.until(server + " to trust " + peer, () -> server == peer || trusts(server, peer));
      }
    }
  }

  private static boolean trusts(BankServer server, BankServer peer) {
    String life = last(peer, " is incarnation (\\p{XDigit}{16})");
    return last(server, "(trusts |suspects |)member \\S+ \\(incarnation " + life).equals("trusts ");
  }

  private static String last(BankServer server, String pattern) {
    return Pattern.compile(pattern)
        .matcher(server.process().output())
        .results()
        .map(match -> match.group(1))
        .reduce("", (earlier, later) -> later);
  }

  /** A transfer whose attempt is held up, and the owner's reply to it. */
  record Stopped(
      TransferRequest transfer,
      Breakpoint breakpoint,
      CompletableFuture<HttpResponse<String>> reply) {}
}
