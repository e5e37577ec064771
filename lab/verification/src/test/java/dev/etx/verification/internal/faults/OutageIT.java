package dev.etx.verification.internal.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.ClusterBuilder;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.proxy.ConnectionTrap;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Losses of several servers, with both databases on one MariaDB server. */
@Tag("full")
class OutageIT extends ClusterSuite {
  private DatabaseServer database;

  @Override
  ClusterBuilder describe(ClusterBuilder builder) {
    database = DatabaseKind.MARIADB.start("east", "west");
    return builder.databases(database.database("east"), database.database("west"));
  }

  @AfterAll
  void stopDatabase() {
    database.close();
  }

  @Test
  void majorityBackFromATotalOutageCommitsWhatHasAReceipt() {
    Stopped stopped = stopAt(TransferStep.WEST_COMMITTED);
    cluster.killAll();
    stopped.breakpoint().sever();
    assertThat(cluster.preparedBranches()).hasSize(1);

    others.forEach(BankServer::start);

    assertThat(complete(stopped.transfer(), others).replayed()).isTrue();
  }

  /** The dead owner's COMMIT is still on its way, which is why the dead are fenced too. */
  @Test
  void decisionLostInATotalOutageIsSettledBeforeItsLateCommitArrives() {
    Stopped stopped = stopAt(TransferStep.DECIDED);
    cluster.killAll();

    cluster.startAll();
    Await.until("the settlers", () -> cluster.preparedBranches().isEmpty());
    stopped.breakpoint().release();

    assertThat(complete(stopped.transfer(), List.of(owner)).replayed()).isFalse();
  }

  @Test
  void twoRestartsInQuickSuccessionLoseTheRegisterAndNothingElse() {
    Stopped stopped = stopAt(TransferStep.PREPARED);
    others.forEach(BankServer::kill);
    stopped.breakpoint().release();

    others.forEach(BankServer::start);

    complete(stopped.transfer(), others);
  }

  @Test
  void minorityAnswers503AndFencesNoOne() {
    List<Set<String>> lives = others.stream().map(BankServer::incarnations).toList();
    long fences = counter(owner, "etx_fences_total");
    Set<String> ownLives = owner.incarnations();
    cutOffOwner();
    Await.until("the minority to know it", () -> !owner.isReady());

    TransferRequest transfer = plan(EAST, WEST);
    HttpResponse<String> refused = send(transfer, owner).join();

    assertThat(refused.statusCode()).isEqualTo(503);
    assertThat(refused.headers().firstValue("Retry-After")).isPresent();
    complete(transfer, others);
    Await.until("the majority to fence it", () -> !owner.incarnations().equals(ownLives));
    assertThat(counter(owner, "etx_fences_total")).isEqualTo(fences);
    assertThat(others.stream().map(BankServer::incarnations)).isEqualTo(lives);
  }

  @Test
  void terminatedOwnerFinishesItsAttemptBeforeItLeaves() {
    Stopped stopped = stopAt(TransferStep.COMPUTING);

    owner.terminate();
    Await.until("readiness to drop", () -> !owner.isReady());
    stopped.breakpoint().release();

    assertThat(stopped.reply().join().statusCode()).isEqualTo(201);
    owner.process().awaitExit();
    assertThat(owner.process().output()).contains("member a has left");
  }

  @Test
  void rollingRestartAnswersEveryTransfer() {
    var restarts =
        CompletableFuture.runAsync(
            () -> {
              for (BankServer server : cluster.servers()) {
                server.terminate();
                server.process().awaitExit();
                server.start();
                server.awaitReady();
              }
            });

    while (!restarts.isDone()) {
      assertThat(teller.transfer(EAST, WEST, 1)).isPresent();
      Await.pause(Duration.ofMillis(50)); // Paces the load.
    }
    restarts.join();
  }

  @Test
  void oppositeTransfersThatDeadlockAcrossDatabasesBothCommit() {
    long before = attempts(cluster.servers());
    TransferRequest there = plan(EAST, WEST);
    TransferRequest back = plan(WEST, EAST);
    BankServer second = others.get(0);
    ConnectionTrap holdsEast =
        cluster.links().between(owner, cluster.east()).holdRequest(there.reference());
    ConnectionTrap holdsWest =
        cluster.links().between(second, cluster.west()).holdRequest(back.reference());
    var replies = List.of(send(there, owner), send(back, second));
    holdsEast.await();
    holdsWest.await();

    holdsEast.release();
    holdsWest.release();

    replies.forEach(CompletableFuture::join);
    complete(there, cluster.servers());
    complete(back, cluster.servers());
    assertThat(attempts(cluster.servers())).isGreaterThan(before + 2);
  }
}
