package dev.etx.verification.internal.faults;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.client.EtxResponse;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.verification.internal.chaos.audit.AuditResult;
import dev.etx.verification.internal.chaos.audit.AuditingClient;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * The steps of docs/scaling.md, on real servers under load. In a list, each letter is a member.
 *
 * <p>Starts are slow, so by default servers meet every mix of lists but not each takes each step.
 * With {@code -Detx.every-step=true} they do, one at a time.
 */
@Tag("full")
class ChangingMembersIT {
  private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(60);
  private static final int ANSWERS_PER_STEP = 6;

  /** A server that is slow because others are starting beside it must not pass for a dead one. */
  @AutoClose
  private final BankCluster cluster =
      BankCluster.builder().servers(5).property("etx.failure-timeout", "20s").build();

  private final Map<String, Integer> peerPorts = new HashMap<>();
  @AutoClose private AuditingClient teller;
  private CompletableFuture<Void> load = new CompletableFuture<>();
  private volatile boolean stopping;

  @Test
  void oneGrowsToThreeAndFiveAndAHostIsReplacedWhileEveryCallSucceeds() {
    start("a", "", "");
    teller =
        new AuditingClient(
            ClusterSuite.clientOf(cluster.servers()), cluster.east(), cluster.west());
    load = CompletableFuture.allOf(customer("east-1", "west-1"), customer("west-2", "east-2"));
    try {
      if (Boolean.getBoolean("etx.every-step")) {
        takeEveryStep();
      } else {
        takeEachKindOfStep();
      }
    } finally {
      stopping = true;
    }
    load.join();

    cluster.servers().forEach(ChangingMembersIT::assertNeverFenced);
    AuditResult audit = teller.audit();
    assertThat(audit.violations()).isEmpty();
    assertThat(audit.applied()).isEqualTo(audit.requests());
    assertThat(audit.inDoubt()).isZero();
  }

  private void takeEveryStep() {
    start("bc", "abc", "");
    awaitAnswers();
    restart("a", "abc", "");

    names("abc").forEach(name -> restart(name, "abc", "abcde"));
    start("de", "abc", "abcde");
    names("abcde").forEach(name -> restart(name, "abcde", ""));

    loseHost("e");
    start("e", "abcde", "");
    stop("cd");
  }

  private void takeEachKindOfStep() {
    launch("c", "abc", "abcde");
    start("b", "abc", "");
    cluster.server("c").awaitReady();
    awaitAnswers();
    restart("a", "abc", "abcde");

    restart("b", "abc", "abcde");
    start("de", "abc", "abcde");
    stop("a");

    loseHost("e");
    start("ae", "abcde", "");
    // What is left is a majority of the new list alone, and only with the new host.
    stop("bc");
  }

  /** The others keep its old address, so they hear of the new one only when it dials them. */
  private void loseHost(String name) {
    assertNeverFenced(cluster.server(name));
    cluster.server(name).kill();
    peerPorts.remove(name);
    awaitAnswers();
  }

  private void restart(String names, String members, String next) {
    stop(names);
    start(names, members, next);
  }

  private void stop(String names) {
    servers(names).forEach(ChangingMembersIT::assertNeverFenced);
    servers(names).forEach(BankServer::terminate);
    servers(names).forEach(server -> server.process().awaitExit());
    awaitAnswers();
  }

  private void start(String names, String members, String next) {
    launch(names, members, next);
    servers(names).forEach(BankServer::awaitReady);
  }

  private void launch(String names, String members, String next) {
    for (BankServer server : servers(names)) {
      server.property("etx.members", list(members));
      server.property("etx.next-members", list(next));
      server.start();
    }
  }

  /** Shows that the servers which run now are enough. */
  private void awaitAnswers() {
    long enough = teller.deliveries() + ANSWERS_PER_STEP;
    Await.until("more answers", () -> load.isDone() || teller.deliveries() >= enough);
    load.getNow(null);
  }

  /** Sends each transfer twice, and fails unless it is told both times that it committed. */
  private CompletableFuture<Void> customer(String from, String to) {
    teller.openAccount(from, 1_000_000);
    teller.openAccount(to, 1_000_000);
    Runnable work =
        () -> {
          while (!stopping) {
            TransferRequest transfer = teller.plan(from, to, 1);
            for (int send = 0; send < 2; send++) {
              assertThat(teller.issue(transfer, transfer.reference()))
                  .map(EtxResponse::committed)
                  .contains(true);
              LockSupport.parkNanos(PAUSE_NANOS);
            }
          }
        };
    return CompletableFuture.runAsync(work, task -> Workspace.daemon("customer", task).start());
  }

  private static void assertNeverFenced(BankServer server) {
    assertThat(server.incarnations()).as("the incarnations of " + server).hasSize(1);
  }

  private List<BankServer> servers(String letters) {
    return names(letters).map(cluster::server).toList();
  }

  private String list(String letters) {
    return names(letters)
        .map(name -> name + "=" + Workspace.HOST + ":" + peerPort(name))
        .collect(joining(","));
  }

  private int peerPort(String name) {
    return peerPorts.computeIfAbsent(name, unused -> cluster.workspace().reservePort());
  }

  private static Stream<String> names(String letters) {
    return letters.chars().mapToObj(Character::toString);
  }
}
