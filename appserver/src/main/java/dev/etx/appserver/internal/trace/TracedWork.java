package dev.etx.appserver.internal.trace;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Work;
import dev.etx.appserver.internal.port.Work.Computed;
import java.util.function.Consumer;

/** Logs a handler's runs, and traces the branches and databases that it hands to the protocol. */
record TracedWork(Steps steps, Work work) implements Work {

  @Override
  public Runnable compute(Attempt attempt, Consumer<Computed> done) {
    steps.start(attempt);
    return work.compute(attempt, computed -> done.accept(traced(attempt, computed)));
  }

  @Override
  public Database database(String name) {
    return new TracedDatabase(steps, work.database(name), false);
  }

  @Override
  public Answer rejection() {
    return work.rejection();
  }

  private Computed traced(Attempt attempt, Computed computed) {
    if (computed instanceof Computed.Commit commit) {
      return new Computed.Commit(
          commit.answer(),
          TracedBranch.computed(steps, attempt, commit.branches(), commit.answer()));
    }
    return computed;
  }
}
