package dev.etx.appserver.internal.attempt;

import dev.etx.appserver.internal.jdbc.DatabaseException;
import dev.etx.appserver.internal.jdbc.JdbcBranch;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.FailureCause;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.timing.PhaseObservations;
import dev.etx.appserver.internal.timing.RequestPhase;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.dao.DataIntegrityViolationException;
import org.springframework.dao.InvalidDataAccessResourceUsageException;

/**
 * An attempt's branches in the protocol's hands. It watches what is done with them, to learn the
 * attempt's phase and its verdict, and when its connection slot is free.
 */
final class BranchHandover {
  /** Passes on, now or later, why a database has rejected the work. It may know a better cause. */
  interface Rejections {
    void describe(JdbcBranch branch, FailureCause cause, Consumer<FailureCause> tell);
  }

  private final OpenBranches branches;
  private final PhaseObservations phases;
  private final Rejections rejections;
  private final List<Branch> ports = new ArrayList<>();
  private final Set<Branch> holding = new HashSet<>();
  private int votesDue;
  private volatile @Nullable Verdict verdict;
  private volatile @Nullable FailureCause objection;

  BranchHandover(OpenBranches branches, WaitingThread waiter, Rejections rejections) {
    this.rejections = rejections;
    this.branches = branches;
    this.phases = waiter.phases();
    for (JdbcBranch branch : branches.handOver()) {
      ports.add(new WatchedBranch(branch, branch.port(waiter::work, waiter::reply)));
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

  /** Why the work was rolled back, to follow a colon. */
  String objection() {
    FailureCause cause = objection;
    return rejecting()
        .map(branch -> String.valueOf(explain(branch).getMessage()))
        .orElse(cause == null ? "its server gave it up before it was decided." : cause.summary());
  }

  /** The same for the classifier, should the failure reach a request. */
  SQLException failure() {
    FailureCause cause =
        Objects.requireNonNullElse(objection, FailureCause.of(FailureKind.STOPPED));
    return rejecting().map(JdbcBranch::rejection).orElseGet(() -> new DatabaseException(cause));
  }

  private Optional<JdbcBranch> rejecting() {
    return branches.all().stream().filter(branch -> branch.rejection() != null).findFirst();
  }

  /** What the application is told of a database that has rejected its work. */
  static DataAccessException explain(JdbcBranch branch) {
    SQLException error = branch.rejection();
    String refused = "Database " + branch.database() + " refused to commit the work";
    if (error == null) {
      return new DataIntegrityViolationException(refused + ", which an earlier error had ended.");
    }
    // Only this message is known to quote no row.
    if ("0A000".equals(error.getSQLState())) {
      return new InvalidDataAccessResourceUsageException(
          "%s: %s. Work that writes to several databases is prepared first. Move that statement after the commit (@TransactionalEventListener), or write to one database only."
              .formatted(refused, SqlErrors.firstLine(error)),
          error);
    }
    return new DataIntegrityViolationException(
        refused + ": " + SqlErrors.describe(error) + ".", error);
  }

  private final class WatchedBranch implements Branch {
    private final JdbcBranch source;
    private final Branch branch;

    WatchedBranch(JdbcBranch source, Branch branch) {
      this.source = source;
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
      if (reply instanceof DatabaseReply.Failed<Done> failed) {
        objection = failed.cause();
        if (failed.fault() == DatabaseFault.REJECTED) {
          rejections.describe(
              source, failed.cause(), cause -> done.accept(new DatabaseReply.Failed<>(cause)));
          return;
        }
      }
      done.accept(reply);
    }

    private void letGo() {
      if (holding.remove(this) && holding.isEmpty()) {
        branches.release();
      }
    }
  }
}
