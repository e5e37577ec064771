package dev.etx.verification.internal.chaos.fault;

import dev.etx.client.EtxClient;
import dev.etx.client.EtxResponse;
import dev.etx.testbed.internal.cluster.BankCluster;
import dev.etx.testbed.internal.cluster.BankServer;
import dev.etx.testbed.internal.cluster.Breakpoint;
import dev.etx.testbed.internal.cluster.PreparedBranchCatcher;
import dev.etx.testbed.internal.cluster.TransferStep;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.verification.internal.chaos.audit.AuditViolation;
import dev.etx.verification.internal.chaos.audit.AuditViolation.Property;
import dev.etx.verification.internal.chaos.audit.TransferRequest;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * One fault in the making: a transfer, the target, that its owner has taken to the planned step and
 * is held there. A script strikes, and says what it expects of the cluster.
 */
final class FaultScript implements AutoCloseable {
  /** Far beyond any timeout of Etx's: what has not happened by then never will. */
  private static final Duration FOR_EVER = Duration.ofSeconds(90);

  private static final Duration TO_REACH_STEP = Duration.ofSeconds(15);

  /** A branch still listed after this long is the one being held, not one passing through. */
  private static final Duration BETWEEN_LISTINGS = Duration.ofMillis(25);

  private static final int UNAVAILABLE = 503;

  private final FaultRunner stage;
  private final FaultPlan plan;
  private final List<BankServer> servers;
  private final TransferRequest target;
  private final Breakpoint breakpoint;
  private final Map<TestDatabase, LockProbe> probes = new HashMap<>();
  private final List<CompletableFuture<EtxResponse>> sends = new ArrayList<>();
  private final List<TransferRequest> turnedAway = new ArrayList<>();
  private List<String> voters = List.of();
  private Optional<Duration> locksFreeAfter = Optional.empty();
  private boolean struck;

  FaultScript(FaultRunner stage, FaultPlan plan) {
    this.stage = stage;
    this.plan = plan;
    // A deadlock needs the target stopped in west before it has touched east.
    this.target =
        plan.kind() == FaultKind.DEADLOCK
            ? stage.teller().plan(FaultRunner.WEST_ACCOUNT, FaultRunner.EAST_ACCOUNT, 1)
            : stage.teller().plan(FaultRunner.EAST_ACCOUNT, FaultRunner.WEST_ACCOUNT, 1);
    var rotated = new ArrayList<>(stage.fleet().serving());
    Collections.rotate(rotated, -plan.owner());
    this.servers = List.copyOf(rotated);
    this.breakpoint =
        Breakpoint.set(stage.cluster(), servers.get(0), plan.step(), target.reference());
  }

  /** Sends the target to its owner, and says whether it came to the step. */
  boolean open() {
    probes.put(cluster().east(), new LockProbe(cluster().east(), FaultRunner.EAST_ACCOUNT));
    probes.put(cluster().west(), new LockProbe(cluster().west(), FaultRunner.WEST_ACCOUNT));
    Set<String> before = owner().incarnations();
    sendTo(owner(), target);
    struck = breakpoint.isReachedWithin(TO_REACH_STEP);
    if (struck && plan.step() != TransferStep.COMPUTING && plan.step() != TransferStep.COMMITTED) {
      List<String> listed = cluster().preparedBranches();
      Await.pause(BETWEEN_LISTINGS);
      voters =
          cluster().preparedBranches().stream()
              .filter(listed::contains)
              .filter(
                  branch ->
                      PreparedBranchCatcher.ownerOf(branch).filter(before::contains).isPresent())
              .flatMap(branch -> PreparedBranchCatcher.votersOf(branch).stream())
              .distinct()
              .toList();
    }
    return struck;
  }

  FaultRunner stage() {
    return stage;
  }

  FaultPlan plan() {
    return plan;
  }

  BankCluster cluster() {
    return stage.cluster();
  }

  Breakpoint breakpoint() {
    return breakpoint;
  }

  BankServer owner() {
    return servers().get(0);
  }

  ServersInService fleet() {
    return stage.fleet();
  }

  /** Those in service when the scene opened, from the owner on. */
  List<BankServer> servers() {
    return servers;
  }

  /** The incarnations that the target's prepared branches name. */
  List<String> voters() {
    return voters;
  }

  boolean isInDoubt() {
    return !voters.isEmpty();
  }

  int majority() {
    return servers.size() / 2 + 1;
  }

  /** Issues a transfer to one server, in the background. */
  void sendTo(BankServer server, TransferRequest transfer) {
    sends.add(send(stage.clientOf(server), transfer));
  }

  /** Issues a transfer to the whole cluster, in the background. */
  void sendToAll(TransferRequest transfer) {
    sends.add(send(stage.teller().client(), transfer));
  }

  private CompletableFuture<EtxResponse> send(EtxClient client, TransferRequest transfer) {
    var sent = client.issueAsync(transfer.request().key(transfer.reference()));
    sends.add(sent);
    return sent.whenComplete(
        (response, failure) -> {
          if (response != null) {
            stage.teller().delivered(transfer, response);
          }
        });
  }

  /** Issues a transfer to the whole cluster, and expects an answer. */
  void expectAnswer(TransferRequest transfer) {
    expectAnswer(stage.teller().client(), transfer);
  }

  private void expectAnswer(EtxClient client, TransferRequest transfer) {
    var answer = send(client, transfer);
    expect(Property.T1, "an answer to " + transfer.reference(), answer::isDone);
    try {
      answer.join();
    } catch (RuntimeException e) {
      throw new BrokenPromiseException(
          Property.T1, transfer.reference() + " was not answered: " + e.getMessage());
    }
  }

  void expectAnswer() {
    expectAnswer(target);
  }

  /** Sends each server a new transfer between the databases, which no other server is asked for. */
  void expectEachServerToAnswer() {
    for (BankServer server : servers) {
      TransferRequest transfer =
          stage.teller().plan(FaultRunner.EAST_ACCOUNT, FaultRunner.WEST_ACCOUNT, 1);
      expectAnswer(stage.clientOf(server), transfer);
    }
  }

  /** Expects the owner to know that it cannot decide, and to turn a new transfer away. */
  TransferRequest expectUnavailable() {
    expect(Property.MINORITY, "the owner to be unready", () -> !owner().isReady());
    TransferRequest transfer =
        stage.teller().plan(FaultRunner.EAST_ACCOUNT, FaultRunner.WEST_ACCOUNT, 1);
    turnedAway.add(transfer);
    int status = owner().post("/transfers", transfer.reference(), transfer.json()).statusCode();
    if (status != UNAVAILABLE) {
      throw new BrokenPromiseException(
          Property.MINORITY, "a server cut off from the majority answered " + status);
    }
    return transfer;
  }

  boolean isLocked(TestDatabase database) {
    LockProbe probe = probes.get(database);
    return probe != null && probe.isLocked();
  }

  void expectUnlocked(List<TestDatabase> databases) {
    var locked = new ArrayList<>(databases);
    expect(
        Property.T2,
        "the owner's row locks in " + databases + " to be released",
        () -> {
          locked.removeIf(database -> !isLocked(database));
          return locked.isEmpty();
        });
  }

  /** Strikes, and times how long the target's row locks outlast that, if it held any. */
  void strikeAndTimeLocks(Runnable strike) {
    List<TestDatabase> locked = cluster().databases().stream().filter(this::isLocked).toList();
    long start = System.nanoTime();
    strike.run();
    expectUnlocked(locked);
    if (!locked.isEmpty()) {
      locksFreeAfter = Optional.of(Duration.ofNanos(System.nanoTime() - start));
    }
  }

  /** Expects the end of every branch that is prepared now. */
  void expectBranchesFinished() {
    var left = new ArrayList<>(cluster().preparedBranches());
    if (!Await.within(
        FOR_EVER,
        () -> {
          left.retainAll(cluster().preparedBranches());
          return left.isEmpty();
        })) {
      throw new BrokenPromiseException(Property.T2, "branches stayed prepared: " + left);
    }
  }

  void expect(Property property, String what, BooleanSupplier condition) {
    if (!Await.within(FOR_EVER, condition)) {
      throw new BrokenPromiseException(
          property, "waited " + FOR_EVER.toSeconds() + " s for " + what);
    }
  }

  /** Leaves the damage in place for the planned time. */
  void linger() {
    Await.pause(plan.length());
  }

  /** What every fault must end with. */
  void awaitRecovery() {
    breakpoint.release();
    fleet().awaitReady();
    expectAnswer();
    turnedAway.forEach(this::expectAnswer);
    expectBranchesFinished();
  }

  FaultOutcome incident(List<AuditViolation> violations) {
    return new FaultOutcome(plan, owner().name(), struck, isInDoubt(), locksFreeAfter, violations);
  }

  @Override
  public void close() {
    breakpoint.release();
    sends.forEach(sent -> sent.cancel(false));
    probes.values().forEach(LockProbe::close);
  }
}
