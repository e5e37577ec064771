package dev.etx.verification.internal.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.client.EtxResponse;
import dev.etx.testbed.internal.cluster.ClusterBuilder;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.proxy.ConnectionTrap;
import dev.etx.testbed.internal.proxy.TcpProxy;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The four runs of the paper's Figure 1, and failures reported against similar systems. */
abstract class ScenarioSuite extends ClusterSuite {
  abstract DatabaseKind kind();

  /** These tests count handler runs, so a busy machine must not cause a wrong suspicion. */
  @Override
  ClusterBuilder describe(ClusterBuilder builder) {
    return builder
        .databases(kind(), kind())
        .property("etx.failure-timeout", "3s")
        .property("etx.wait-timeout", "2s");
  }

  @Test
  void transferCommitsInOneAttempt() {
    long before = attempts(cluster.servers());

    EtxResponse response = complete(plan(EAST, WEST), cluster.servers());

    assertThat(response.status()).isEqualTo(201);
    assertThat(attempts(cluster.servers())).isEqualTo(before + 1);
  }

  @Test
  void missingVoteAbortsTheAttemptAndTheNextCommits() {
    long before = attempts(cluster.servers());
    Stopped stopped = stopAt(TransferStep.PREPARING);

    stopped.breakpoint().sever();

    complete(stopped.transfer(), List.of(owner));
    assertThat(attempts(cluster.servers())).isEqualTo(before + 2);
  }

  @Test
  void ownerThatDiesForGoodAfterTheDecisionHasItsBranchesCommitted() {
    long before = attempts(others);
    Stopped stopped = stopAt(TransferStep.DECIDED);
    assertThat(cluster.preparedBranches()).hasSize(2);

    owner.kill();
    stopped.breakpoint().sever();

    Await.until("the others to finish", () -> cluster.preparedBranches().isEmpty());
    assertThat(complete(stopped.transfer(), others).replayed()).isTrue();
    assertThat(attempts(others)).isEqualTo(before);
  }

  @Test
  void ownerThatDiesBeforeTheDecisionIsRolledBackAndTheRetryCommits() {
    long before = attempts(others);
    Stopped stopped = stopAt(TransferStep.PREPARED);
    assertThat(cluster.preparedBranches()).hasSize(2);

    owner.kill();
    stopped.breakpoint().sever();

    complete(stopped.transfer(), others);
    assertThat(attempts(others)).isGreaterThan(before);
  }

  @Test
  void responseLostAfterTheCommitIsGivenAgainToABlindResend() throws Exception {
    TransferRequest transfer = plan(EAST, WEST);
    try (TcpProxy front = TcpProxy.to(owner.uri().getPort())) {
      HttpRequest request =
          HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + front.port() + "/transfers"))
              .version(HttpClient.Version.HTTP_1_1)
              .headers("Idempotency-Key", transfer.reference(), "Etx-First-Send", "true")
              .header("Content-Type", "application/json")
              .POST(HttpRequest.BodyPublishers.ofString(transfer.json()))
              .build();
      HttpClient http = HttpClient.newHttpClient();
      ConnectionTrap response = front.holdReply(0, transfer.reference());
      var first = http.sendAsync(request, HttpResponse.BodyHandlers.ofString());
      response.await();
      response.sever();
      assertThatThrownBy(first::join).hasCauseInstanceOf(IOException.class);

      HttpResponse<String> again = http.send(request, HttpResponse.BodyHandlers.ofString());

      assertThat(again.headers().firstValue("Idempotent-Replayed")).contains("true");
      assertThat(again.body()).isEqualTo(complete(transfer, others).text());
    }
  }

  @Test
  void slowRequestRetriedOnTwoOtherServersRunsOnce() {
    long before = attempts(cluster.servers());
    Stopped slow = stopAt(TransferStep.COMPUTING);
    var impatient = others.stream().map(server -> send(slow.transfer(), server)).toList();
    assertThat(impatient).allSatisfy(reply -> assertThat(reply.join().statusCode()).isEqualTo(409));
    var patient =
        others.stream()
            .map(server -> clientOf(List.of(server)))
            .map(
                client ->
                    client.issueAsync(slow.transfer().request().key(slow.transfer().reference())))
            .toList();

    slow.breakpoint().release();

    HttpResponse<String> answer = slow.reply().join();
    assertThat(answer.statusCode()).isEqualTo(201);
    assertThat(patient)
        .allSatisfy(reply -> assertThat(reply.join().text()).isEqualTo(answer.body()));
    assertThat(attempts(cluster.servers())).isEqualTo(before + 1);
  }

  @Test
  void keyOfAServerThatDiedMidRequestIsNotInProgressForEver() {
    Stopped stopped = stopAt(TransferStep.COMPUTING);

    owner.kill();

    complete(stopped.transfer(), others);
    stopped.breakpoint().release();
  }

  @RepeatedTest(3)
  void slowOwnerAndCleanersDecidingAtOnceApplyOneDecision() {
    Stopped stopped = stopAt(TransferStep.PREPARED);

    var cut = CompletableFuture.runAsync(this::cutOffOwner);
    stopped.breakpoint().release();
    cut.join();

    complete(stopped.transfer(), others);
  }

  @Test
  void ownerThatProposesCommitAfterTheCleanersAbortChangesNothing() {
    Stopped stopped = stopAt(TransferStep.PREPARED);
    cutOffOwner();
    Await.until("the cleaners to roll back", () -> cluster.preparedBranches().isEmpty());
    assertThat(cluster.east().query(entriesOf(stopped.transfer()))).isEmpty();
    EtxResponse retried = complete(stopped.transfer(), others);

    cluster.links().heal();
    stopped.breakpoint().release();

    HttpResponse<String> late = stopped.reply().join();
    assertThat(late.statusCode() == 503 || late.body().equals(retried.text()))
        .as(late.body())
        .isTrue();
  }

  @ParameterizedTest
  @EnumSource(names = {"COMPUTING", "PREPARED"})
  void frozenOwnerLosesItsLocksAndChangesNothingWhenItWakes(TransferStep step) {
    Stopped stopped = stopAt(step);

    owner.freeze();

    awaitNoLockOn(EAST);
    awaitNoLockOn(WEST);
    complete(stopped.transfer(), others);
    stopped.breakpoint().release();
    owner.thaw();
    stopped.reply().join();
  }

  /** A cleaner ends the owner's connections, so it is kept from west until the prepare is in. */
  @Test
  void prepareThatLandsAfterTheAbortIsRolledBack() {
    Stopped stopped = stopAt(TransferStep.PREPARING);
    others.forEach(server -> cluster.links().between(server, cluster.west()).cut());
    cutOffOwner();
    Await.until("the abort in east", () -> cluster.preparedBranches().isEmpty());

    stopped.breakpoint().release();
    Await.until("the late prepare", () -> !cluster.west().preparedBranches().isEmpty());
    owner.kill();
    cluster.links().heal();

    Await.until("the sweep", () -> cluster.preparedBranches().isEmpty());
    assertThat(cluster.west().query(entriesOf(stopped.transfer()))).isEmpty();
  }

  @Test
  void branchesCommitFromOtherConnectionsWhenTheOwnersAreEnded() {
    long before = attempts(cluster.servers());
    Stopped stopped = stopAt(TransferStep.DECIDED);

    stopped.breakpoint().sever();

    complete(stopped.transfer(), List.of(owner));
    assertThat(attempts(cluster.servers())).isEqualTo(before + 1);
  }

  private static String entriesOf(TransferRequest transfer) {
    return "SELECT amount FROM entry WHERE reference = '" + transfer.reference() + "'";
  }
}
