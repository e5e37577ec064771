package dev.etx.appserver.internal.trace;

import static dev.etx.appserver.internal.trace.TraceWriter.onSuccess;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import java.util.List;
import java.util.function.Consumer;

/** Logs what an owner sends on a branch's own connection, and what it hears back. */
record TracedBranch(TraceWriter steps, Attempt attempt, Branch branch) implements Branch {

  /** Logs that an attempt has these branches and this answer, and traces them from now on. */
  static List<Branch> computed(
      TraceWriter steps, Attempt attempt, List<Branch> branches, FinalAnswer answer) {
    steps.compute(attempt, branches.stream().map(Branch::database).toList(), answer);
    return branches.stream().<Branch>map(each -> new TracedBranch(steps, attempt, each)).toList();
  }

  @Override
  public String database() {
    return branch.database();
  }

  @Override
  public void prepare(Receipt receipt, Consumer<DatabaseReply<Done>> done) {
    steps.prepare(attempt, database());
    branch.prepare(receipt, onSuccess(yes -> steps.hearYes(attempt, database()), done));
  }

  @Override
  public void commitOnePhase(Receipt receipt, Consumer<DatabaseReply<Done>> done) {
    steps.commitOnePhase(attempt, database());
    branch.commitOnePhase(receipt, onSuccess(ok -> steps.findCommitted(attempt, database()), done));
  }

  @Override
  public void commit(Consumer<DatabaseReply<Done>> done) {
    steps.apply(attempt, database(), Verdict.COMMIT);
    branch.commit(onSuccess(ok -> steps.findCommitted(attempt, database()), done));
  }

  @Override
  public void rollback(Consumer<DatabaseReply<Done>> done) {
    steps.apply(attempt, database(), Verdict.ABORT);
    branch.rollback(onSuccess(ok -> steps.findRolledBack(attempt, database()), done));
  }

  @Override
  public void abandon() {
    branch.abandon();
  }
}
