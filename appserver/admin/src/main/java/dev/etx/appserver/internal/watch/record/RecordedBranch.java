package dev.etx.appserver.internal.watch.record;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.watch.feed.EventJournal;
import dev.etx.appserver.internal.watch.feed.EventKind;
import dev.etx.appserver.internal.watch.report.CallProgress;
import dev.etx.appserver.internal.watch.report.MemberReport.Phase;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Records what an owner sends on a branch's own connection, and what it hears back. */
record RecordedBranch(EventJournal journal, Attempt attempt, CallProgress progress, Branch branch)
    implements Branch {
  /** Records that a handler wants these branches committed, and their steps from now on. */
  static List<Branch> all(
      EventJournal journal, Attempt attempt, CallProgress progress, List<Branch> branches) {
    List<Branch> recorded = new ArrayList<>(branches.size());
    for (Branch branch : branches) {
      journal.step(EventKind.SQL, attempt, branch.database(), null);
      recorded.add(new RecordedBranch(journal, attempt, progress, branch));
    }
    journal.step(EventKind.COMPUTED, attempt, null, "COMMIT");
    return recorded;
  }

  @Override
  public String database() {
    return branch.database();
  }

  @Override
  public void prepare(Receipt receipt, Consumer<DatabaseReply<Done>> done) {
    journal.step(EventKind.PREPARE, attempt, database(), null);
    progress.awaitVote();
    branch.prepare(
        receipt,
        vote -> {
          journal.step(EventKind.VOTE, attempt, database(), ReplyRecording.faultOr("YES", vote));
          progress.voted();
          done.accept(vote);
        });
  }

  @Override
  public void commitOnePhase(Receipt receipt, Consumer<DatabaseReply<Done>> done) {
    branch.commitOnePhase(receipt, send(EventKind.COMMIT_ONE_PHASE, Phase.COMMITTING, done));
  }

  @Override
  public void commit(Consumer<DatabaseReply<Done>> done) {
    branch.commit(send(EventKind.COMMIT, Phase.COMMITTING, done));
  }

  @Override
  public void rollback(Consumer<DatabaseReply<Done>> done) {
    branch.rollback(send(EventKind.ROLLBACK, Phase.ROLLING_BACK, done));
  }

  @Override
  public void abandon() {
    branch.abandon();
  }

  private Consumer<DatabaseReply<Done>> send(
      EventKind kind, Phase phase, Consumer<DatabaseReply<Done>> done) {
    journal.step(kind, attempt, database(), null);
    progress.enter(attempt, phase);
    return ReplyRecording.acknowledged(journal, attempt, database(), done);
  }
}
