package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.register.Bytes;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A transaction outside any request. It has no key and no owner register, and is never run again;
 * its branches are decided, cleaned and settled like any attempt's.
 */
public final class KeylessTransaction {
  private static final FinalAnswer COMMITTED =
      new FinalAnswer(RequestOutcome.COMMITTED, Bytes.EMPTY);

  private final NodeComponents components;
  private final Attempt attempt;
  private boolean ended;

  KeylessTransaction(NodeComponents components, Attempt attempt) {
    this.components = components;
    this.attempt = attempt;
  }

  /** Names the transaction's branches. */
  public Attempt attempt() {
    return attempt;
  }

  /**
   * Commits two or more branches, all or none.
   *
   * @param done gets what became of them, or nothing if that is not known in time
   */
  public void commit(List<Branch> branches, Consumer<Optional<Verdict>> done) {
    if (ended || branches.size() < 2) {
      throw new IllegalStateException("an open transaction with two or more branches is needed");
    }
    if (!components.context().detector().hasMajority()
        || !components.decisions().isWithinReach(attempt)) {
      end();
      ParallelSteps.<Branch, DatabaseReply<Done>>each(
          branches, Branch::rollback, replies -> done.accept(Optional.of(Verdict.ABORT)));
      return;
    }
    ended = true;
    var request = new Request(attempt.request(), "", Bytes.EMPTY, branches.get(0).database(), true);
    new CommitCoordinator(
            components, attempt, request.home(), branches, e -> onEnding(request, e, done))
        .run(request.stored(COMMITTED));
  }

  /** Ends a transaction that prepared nothing. Does nothing after {@link #commit}. */
  public void end() {
    if (!ended) {
      ended = true;
      components.attempts().close(attempt);
    }
  }

  private void onEnding(Request request, CommitResult ending, Consumer<Optional<Verdict>> done) {
    if (ending instanceof CommitResult.Committed) {
      done.accept(Optional.of(Verdict.COMMIT));
    } else if (ending instanceof CommitResult.Aborted) {
      done.accept(Optional.of(Verdict.ABORT));
    } else if (components.context().shutdown().hasHappened()) {
      done.accept(Optional.empty());
    } else {
      Consumer<CallResult> report =
          result ->
              done.accept(
                  result instanceof CallResult.Final last && last.answer().equals(COMMITTED)
                      ? Optional.of(Verdict.COMMIT)
                      : Optional.empty());
      awaitReceipts(
          new PendingAnswer(components, request, components.context().databases()::get, report),
          request);
    }
  }

  private void awaitReceipts(PendingAnswer call, Request request) {
    Runnable again = () -> awaitReceipts(call, request);
    call.replay(request.home(), () -> call.pause(new CallResult.Running(), again), again);
  }
}
