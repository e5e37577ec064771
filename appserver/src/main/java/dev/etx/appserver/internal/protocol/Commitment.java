package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Fault;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.appserver.internal.port.Reply.Done;
import dev.etx.consensus.internal.register.Scheduler;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Figure 4, and lines 9 to 11 of Figure 5: an owner prepares its branches, writes the decision
 * register, and applies what the register returns. It closes the attempt when every branch is
 * finished, which may be long after it has reported.
 */
final class Commitment {
  /** A register this slow may have lost its quorum, and the client should not be kept waiting. */
  private static final long DECISION_MILLIS = 1_000;

  private final Parts parts;
  private final Attempt attempt;
  private final String home;
  private final List<Branch> branches;
  private final Once<Ending> done;
  private Scheduler.Timer timer = () -> {};

  Commitment(
      Parts parts, Attempt attempt, String home, List<Branch> branches, Consumer<Ending> done) {
    this.parts = parts;
    this.attempt = attempt;
    this.home = home;
    this.branches = branches;
    this.done = new Once<>(done);
  }

  void run(Receipt.Stored stored) {
    if (parts.context().shutdown().hasHappened()) {
      parts.deadlines().end(attempt);
      branches.forEach(Branch::abandon);
      done.accept(new Ending.Aborted(Fault.TRANSIENT, home));
    } else if (branches.size() == 1 && parts.context().settings().onePhase()) {
      commitOnePhase(stored);
    } else {
      prepare(stored);
    }
  }

  private void commitOnePhase(Receipt.Stored stored) {
    branches
        .get(0)
        .commitOnePhase(
            new Receipt(attempt, List.of(), stored),
            reply -> {
              Optional<Fault> late = parts.deadlines().end(attempt);
              parts.attempts().close(attempt);
              done.accept(
                  reply instanceof Reply.Failed<Done> failed
                      ? new Ending.Aborted(late.orElse(failed.fault()), home)
                      : new Ending.Committed());
            });
  }

  private void prepare(Receipt.Stored stored) {
    List<String> participants = new ArrayList<>(List.of(home));
    branches.stream().map(Branch::database).filter(n -> !n.equals(home)).forEach(participants::add);
    parts.seals().hold(attempt);
    Parallel.<Branch, Vote>each(
        branches,
        (branch, voted) ->
            branch.prepare(
                new Receipt(attempt, participants, branch.database().equals(home) ? stored : null),
                reply ->
                    voted.accept(
                        new Vote(
                            branch, reply instanceof Reply.Failed<Done> no ? no.fault() : null))),
        votes -> {
          onVotes(votes);
          parts.seals().release(attempt);
        });
  }

  private void onVotes(List<Vote> votes) {
    Optional<Ending.Aborted> objection =
        Stream.concat(
                votes.stream().flatMap(vote -> vote.objection().stream()),
                parts.deadlines().end(attempt).map(late -> new Ending.Aborted(late, home)).stream())
            .min(Comparator.comparing(Ending.Aborted::fault));
    if (objection.isEmpty()) {
      decide(votes);
    } else {
      // Only an owner proposes commit, so abort is certain and the locks can go at once. The write
      // tells those who wait for this attempt, in case a database that is down keeps it open.
      parts.decisions().write(attempt, Verdict.ABORT, verdict -> {});
      terminate(votes, Verdict.ABORT, objection.get());
    }
  }

  private void decide(List<Vote> votes) {
    Shutdown shutdown = parts.context().shutdown();
    Runnable letGo =
        () -> {
          branches.forEach(Branch::abandon);
          done.accept(new Ending.Unknown());
        };
    if (shutdown.hasHappened()) {
      letGo.run();
      return;
    }
    shutdown.add(letGo);
    awaitDecision();
    parts
        .decisions()
        .write(
            attempt,
            Verdict.COMMIT,
            verdict -> {
              timer.cancel();
              if (!shutdown.remove(letGo)) {
                return;
              }
              if (verdict.isEmpty()) {
                letGo.run();
                parts.attempts().close(attempt);
              } else if (verdict.get() == Verdict.COMMIT) {
                terminate(votes, Verdict.COMMIT, new Ending.Committed());
              } else {
                terminate(votes, Verdict.ABORT, new Ending.Aborted(Fault.TRANSIENT, home));
              }
            });
  }

  /** Others may finish every branch without a word, so no sweep can be counted on to end this. */
  private void awaitDecision() {
    Runnable overdue =
        () -> {
          awaitDecision();
          done.accept(new Ending.Unknown());
          if (parts.context().detector().hasMajority() && parts.decisions().isLost(attempt)) {
            parts.decisions().close(attempt);
          }
        };
    timer = parts.context().scheduler().after(DECISION_MILLIS, overdue);
  }

  private void terminate(List<Vote> votes, Verdict verdict, Ending ending) {
    parts.seals().hold(attempt);
    List<String> unsure = new ArrayList<>();
    Parallel.<Vote, Boolean>each(
        votes,
        (vote, ended) ->
            vote.apply(
                verdict,
                certain -> {
                  if (!certain) {
                    unsure.add(vote.branch().database());
                  }
                  ended.accept(certain);
                }),
        all -> {
          finishElsewhere(unsure, verdict);
          parts.seals().release(attempt);
          done.accept(unsure.isEmpty() || verdict == Verdict.ABORT ? ending : new Ending.Unknown());
        });
  }

  /** Finishes, from other connections, the branches whose own connection failed. */
  private void finishElsewhere(List<String> databases, Verdict verdict) {
    Runnable close = () -> parts.attempts().close(attempt);
    if (databases.isEmpty()) {
      close.run();
      return;
    }
    Parallel.all(
        databases,
        (name, ended) -> {
          Database database = parts.context().databases().get(name);
          parts.terminator().terminate(attempt, database, verdict, () -> ended.accept(true));
        },
        all -> parts.audit().check(attempt, verdict, close));
  }

  /** A branch's vote: yes, if it has no fault. */
  private record Vote(Branch branch, @Nullable Fault fault) {
    Optional<Ending.Aborted> objection() {
      return Optional.ofNullable(fault).map(cause -> new Ending.Aborted(cause, branch.database()));
    }

    /** Applies a verdict on the branch's own connection, and says whether that surely did it. */
    void apply(Verdict verdict, Consumer<Boolean> done) {
      if (fault != null) {
        done.accept(fault == Fault.DUPLICATE || fault == Fault.REJECTED);
      } else if (verdict == Verdict.COMMIT) {
        branch.commit(reply -> done.accept(reply.isOk()));
      } else {
        branch.rollback(reply -> done.accept(reply.isOk()));
      }
    }
  }
}
