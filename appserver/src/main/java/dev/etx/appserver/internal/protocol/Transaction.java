package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Outcome;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.appserver.internal.port.Reply.Done;
import dev.etx.consensus.internal.register.Bytes;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A transaction outside any request. It has no key and no owner register, and is never run again;
 * its branches are decided, cleaned and settled like any attempt's.
 */
public final class Transaction {
  private static final Answer COMMITTED = new Answer(Outcome.COMMITTED, Bytes.EMPTY);

  private final Parts parts;
  private final Attempt attempt;
  private boolean ended;

  Transaction(Parts parts, Attempt attempt) {
    this.parts = parts;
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
    if (!parts.context().detector().hasMajority() || !parts.decisions().isWithinReach(attempt)) {
      end();
      Parallel.<Branch, Reply<Done>>each(
          branches, Branch::rollback, replies -> done.accept(Optional.of(Verdict.ABORT)));
      return;
    }
    ended = true;
    var request = new Request(attempt.request(), "", Bytes.EMPTY, branches.get(0).database(), true);
    new Commitment(parts, attempt, request.home(), branches, e -> onEnding(request, e, done))
        .run(request.stored(COMMITTED));
  }

  /** Ends a transaction that prepared nothing. Does nothing after {@link #commit}. */
  public void end() {
    if (!ended) {
      ended = true;
      parts.attempts().close(attempt);
    }
  }

  private void onEnding(Request request, Ending ending, Consumer<Optional<Verdict>> done) {
    if (ending instanceof Ending.Committed) {
      done.accept(Optional.of(Verdict.COMMIT));
    } else if (ending instanceof Ending.Aborted) {
      done.accept(Optional.of(Verdict.ABORT));
    } else if (parts.context().shutdown().hasHappened()) {
      done.accept(Optional.empty());
    } else {
      Consumer<Result> report =
          result ->
              done.accept(
                  result instanceof Result.Final last && last.answer().equals(COMMITTED)
                      ? Optional.of(Verdict.COMMIT)
                      : Optional.empty());
      awaitReceipts(new Call(parts, request, parts.context().databases()::get, report), request);
    }
  }

  private void awaitReceipts(Call call, Request request) {
    Runnable again = () -> awaitReceipts(call, request);
    call.replay(request.home(), () -> call.pause(new Result.Running(), again), again);
  }
}
