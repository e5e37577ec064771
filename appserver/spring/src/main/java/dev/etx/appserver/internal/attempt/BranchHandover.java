package dev.etx.appserver.internal.attempt;

import dev.etx.appserver.internal.jdbc.JdbcBranch;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabaseFault;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.timing.PhaseObservations;
import dev.etx.appserver.internal.timing.RequestPhase;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An attempt's branches in the protocol's hands. It watches what is done with them, to learn the
 * attempt's phase and its verdict, and when its connection slot is free.
 */
final class BranchHandover {
  private final OpenBranches branches;
  private final PhaseObservations phases;
  private final Executor rejections;
  private final List<Branch> ports = new ArrayList<>();
  private final Set<Branch> holding = new HashSet<>();
  private int votesDue;
  private volatile @Nullable Verdict verdict;

  /** Takes what passes on a reply in which a database rejects the work, now or later. */
  BranchHandover(OpenBranches branches, WaitingThread waiter, Executor rejections) {
    this.rejections = rejections;
    this.branches = branches;
    this.phases = waiter.phases();
    for (JdbcBranch branch : branches.handOver()) {
      ports.add(new WatchedBranch(branch.port(waiter::work, waiter::reply)));
    }
    holding.addAll(ports);
  }

  List<Branch> ports() {
    return List.copyOf(ports);
  }

  /** What the calls so far prove. */
  Optional<Verdict> verdict() {
    return Optional.ofNullable(verdict);
  }

  private final class WatchedBranch implements Branch {
    private final Branch branch;

    WatchedBranch(Branch branch) {
      this.branch = branch;
    }

    @Override
    public String database() {
      return branch.database();
    }

    @Override
    public void prepare(Receipt receipt, Consumer<DatabaseReply<Done>> done) {
      phases.next(RequestPhase.PREPARE);
      votesDue++;
      branch.prepare(
          receipt,
          vote -> {
            if (!vote.isOk()) {
              // Only an owner that has every yes proposes to commit.
              verdict = Verdict.ABORT;
              letGo();
            } else if (--votesDue == 0 && verdict == null) {
              phases.next(RequestPhase.DECIDE);
            }
            pass(vote, done);
          });
    }

    @Override
    public void commitOnePhase(Receipt receipt, Consumer<DatabaseReply<Done>> done) {
      phases.next(RequestPhase.COMMIT);
      branch.commitOnePhase(
          receipt,
          last(
              reply -> {
                if (!(reply instanceof DatabaseReply.Failed<Done> failed)) {
                  verdict = Verdict.COMMIT;
                } else if (failed.fault() == DatabaseFault.DUPLICATE
                    || failed.fault() == DatabaseFault.REJECTED) {
                  verdict = Verdict.ABORT;
                }
                pass(reply, done);
              }));
    }

    @Override
    public void commit(Consumer<DatabaseReply<Done>> done) {
      phases.next(RequestPhase.COMMIT);
      branch.commit(
          last(
              reply -> {
                // The register's word is not enough: with no receipt yet, a settler may abort.
                if (reply.isOk()) {
                  verdict = Verdict.COMMIT;
                }
                done.accept(reply);
              }));
    }

    @Override
    public void rollback(Consumer<DatabaseReply<Done>> done) {
      phases.next(RequestPhase.ROLLBACK);
      verdict = Verdict.ABORT;
      branch.rollback(last(done));
    }

    @Override
    public void abandon() {
      branch.abandon();
      letGo();
    }

    private Consumer<DatabaseReply<Done>> last(Consumer<DatabaseReply<Done>> done) {
      return reply -> {
        letGo();
        done.accept(reply);
      };
    }

    private void pass(DatabaseReply<Done> reply, Consumer<DatabaseReply<Done>> done) {
      if (reply instanceof DatabaseReply.Failed<Done> failed
          && failed.fault() == DatabaseFault.REJECTED) {
        rejections.execute(() -> done.accept(reply));
      } else {
        done.accept(reply);
      }
    }

    private void letGo() {
      if (holding.remove(this) && holding.isEmpty()) {
        branches.release();
      }
    }
  }
}
