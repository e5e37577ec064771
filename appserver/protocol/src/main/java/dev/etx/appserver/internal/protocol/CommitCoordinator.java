package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.FailureCause;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.register.Scheduler;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The paper's Figure 4, as an attempt's owner runs it. The methods follow in the order of the
 * steps.
 *
 * <pre>
 * prepare    ask every database for its vote
 * decide     write commit to the decision register if all voted yes, and else abort
 * terminate  apply what the register returned, until every database has acknowledged it
 * </pre>
 *
 * It closes the attempt when every branch is finished, which may be long after it has reported.
 */
final class CommitCoordinator {
  /** A register this slow may have lost its quorum, and the client should not be kept waiting. */
  private static final long DECISION_MILLIS = 1_000;

  private final NodeComponents components;
  private final NodeContext context;
  private final Attempt attempt;
  private final String home;
  private final List<Branch> branches;
  private final OnceCallback<CommitResult> done;
  private final List<Vote> votes = new ArrayList<>();
  private final Runnable onShutdown = this::letGo;
  private Scheduler.Timer timer = () -> {};

  /** A branch's vote: yes, if it has no objection. */
  private record Vote(Branch branch, @Nullable FailureCause objection) {}

  /** Whether a verdict has certainly been applied in a database. */
  private record Acknowledgement(String database, boolean certain) {}

  CommitCoordinator(
      NodeComponents components,
      Attempt attempt,
      String home,
      List<Branch> branches,
      Consumer<CommitResult> done) {
    this.components = components;
    this.context = components.context();
    this.attempt = attempt;
    this.home = home;
    this.branches = branches;
    this.done = new OnceCallback<>(done);
  }

  void run(Receipt.Stored stored) {
    if (context.shutdown().hasHappened()) {
      components.deadlines().end(attempt);
      branches.forEach(Branch::abandon);
      done.accept(new CommitResult.Aborted(FailureCause.of(FailureKind.STOPPED), home));
    } else if (branches.size() == 1 && context.settings().onePhase()) {
      // With one database there is nobody to agree with: its commit of the receipt is the decision.
      branches.get(0).commitOnePhase(new Receipt(attempt, List.of(), stored), this::onOnePhase);
    } else {
      prepare(stored);
    }
  }

  private void onOnePhase(DatabaseReply<Done> reply) {
    Optional<FailureCause> late = components.deadlines().end(attempt);
    components.attempts().close(attempt);
    done.accept(
        reply instanceof DatabaseReply.Failed<Done> failed
            ? new CommitResult.Aborted(late.orElse(failed.cause()), home)
            : new CommitResult.Committed());
  }

  /**
   * No database may commit before all have voted yes (V.2). Each branch takes a receipt with it, so
   * that one commit is evidence for all the others if the register is ever lost.
   */
  private void prepare(Receipt.Stored stored) {
    List<String> participants = new ArrayList<>(List.of(home));
    branches.stream().map(Branch::database).filter(n -> !n.equals(home)).forEach(participants::add);
    components.seals().hold(attempt);
    for (Branch branch : branches) {
      var receipt =
          new Receipt(attempt, participants, branch.database().equals(home) ? stored : null);
      branch.prepare(receipt, reply -> onVote(branch, reply));
    }
  }

  private void onVote(Branch branch, DatabaseReply<Done> reply) {
    votes.add(new Vote(branch, reply instanceof DatabaseReply.Failed<Done> no ? no.cause() : null));
    if (votes.size() == branches.size()) {
      objection().ifPresentOrElse(this::abort, this::decide);
      components.seals().release(attempt);
    }
  }

  /** The weightiest reason against a commit: a no vote, or the deadline. */
  private Optional<CommitResult.Aborted> objection() {
    List<CommitResult.Aborted> reasons = new ArrayList<>();
    for (Vote vote : votes) {
      if (vote.objection() != null) {
        reasons.add(new CommitResult.Aborted(vote.objection(), vote.branch().database()));
      }
    }
    components
        .deadlines()
        .end(attempt)
        .ifPresent(late -> reasons.add(new CommitResult.Aborted(late, home)));
    return reasons.stream().min(Comparator.comparing(CommitResult.Aborted::fault));
  }

  /**
   * Only an owner proposes commit, so abort is certain and the locks can go at once. The write
   * tells those who wait for this attempt, in case a database that is down keeps it open.
   */
  private void abort(CommitResult.Aborted reason) {
    components.decisions().write(attempt, Verdict.ABORT, verdict -> {});
    terminate(Verdict.ABORT, reason);
  }

  /**
   * The owner only proposes commit. A cleaner that suspects it may have written abort first, and
   * since both apply what the register returns, no two databases decide differently (A.3).
   */
  private void decide() {
    if (context.shutdown().hasHappened()) {
      letGo();
      return;
    }
    context.shutdown().add(onShutdown);
    timer = context.scheduler().after(DECISION_MILLIS, this::onDecisionOverdue);
    components.decisions().write(attempt, Verdict.COMMIT, this::onDecided);
  }

  /** Others may finish every branch without a word, so no sweep can be counted on to end this. */
  private void onDecisionOverdue() {
    timer = context.scheduler().after(DECISION_MILLIS, this::onDecisionOverdue);
    done.accept(new CommitResult.Unknown());
    if (context.detector().hasMajority() && components.decisions().isLost(attempt)) {
      components.decisions().close(attempt);
    }
  }

  private void onDecided(Optional<Verdict> verdict) {
    timer.cancel();
    if (!context.shutdown().remove(onShutdown)) {
      return;
    }
    if (verdict.isEmpty()) {
      // A closed register gives no verdict, and from now on only the receipts may decide.
      letGo();
      components.attempts().close(attempt);
    } else if (verdict.get() == Verdict.COMMIT) {
      terminate(Verdict.COMMIT, new CommitResult.Committed());
    } else {
      terminate(
          Verdict.ABORT, new CommitResult.Aborted(FailureCause.of(FailureKind.TAKEN_OVER), home));
    }
  }

  /** Leaves the prepared branches to the cleaners and settlers. */
  private void letGo() {
    branches.forEach(Branch::abandon);
    done.accept(new CommitResult.Unknown());
  }

  /** Applies the verdict on each branch's own connection. No seal is given meanwhile. */
  private void terminate(Verdict verdict, CommitResult result) {
    components.seals().hold(attempt);
    ParallelSteps.<Vote, Acknowledgement>each(
        votes,
        (vote, acknowledged) -> apply(vote, verdict, acknowledged),
        all -> onAcknowledged(all, verdict, result));
  }

  private static void apply(Vote vote, Verdict verdict, Consumer<Acknowledgement> acknowledged) {
    Branch branch = vote.branch();
    Consumer<Boolean> certain =
        sure -> acknowledged.accept(new Acknowledgement(branch.database(), sure));
    if (vote.objection() != null) {
      // After any other fault the prepare may have gone through, or may yet.
      DatabaseFault fault = vote.objection().fault();
      certain.accept(fault == DatabaseFault.DUPLICATE || fault == DatabaseFault.REJECTED);
    } else if (verdict == Verdict.COMMIT) {
      branch.commit(reply -> certain.accept(reply.isOk()));
    } else {
      branch.rollback(reply -> certain.accept(reply.isOk()));
    }
  }

  /** A client hears of a commit only when every database has carried it out (A.1). */
  private void onAcknowledged(List<Acknowledgement> all, Verdict verdict, CommitResult result) {
    List<String> unsure =
        all.stream().filter(each -> !each.certain()).map(Acknowledgement::database).toList();
    finishElsewhere(unsure, verdict);
    components.seals().release(attempt);
    done.accept(unsure.isEmpty() || verdict == Verdict.ABORT ? result : new CommitResult.Unknown());
  }

  /** No branch may stay prepared (T.2), so others take over from the connections that failed. */
  private void finishElsewhere(List<String> databases, Verdict verdict) {
    Runnable close = () -> components.attempts().close(attempt);
    if (databases.isEmpty()) {
      close.run();
    } else {
      components
          .terminator()
          .terminateAll(
              attempt,
              databases.stream().map(context.databases()::get).toList(),
              verdict,
              () -> components.audit().check(attempt, verdict, close));
    }
  }
}
