package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.model.Result.Reason;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.Fault;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.appserver.internal.port.Reply.Done;
import dev.etx.appserver.internal.port.Work;
import dev.etx.appserver.internal.port.Work.Computed;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Figure 5, the execution thread: get a request its answer, by running an attempt or by waiting for
 * another server's. The server counts attempts, so a client needs nothing but its key.
 */
final class Execution {
  private final Parts parts;
  private final Request request;
  private final Work work;
  private final Call call;

  /** The paper's j. */
  private long index;

  Execution(Parts parts, Request request, Work work, Consumer<Result> done) {
    this.parts = parts;
    this.request = request;
    this.work = work;
    call = new Call(parts, request, work::database, done);
  }

  void start() {
    if (!request.fresh() || !parts.owners().isUnheardOf(request.id())) {
      execute();
    } else if (!parts.context().settings().onePhase()) {
      claim(); // The paper's exact steps.
    } else if (mayGoOn()) {
      open().ifPresent(this::announce);
    }
  }

  /** Lines 3 and 4: a request that has an answer gets it again. */
  private void execute() {
    if (mayGoOn()) {
      // Asked before the read: an attempt that ends after it may have a receipt that was missed.
      boolean running = isRunning();
      call.replay(request.home(), running ? this::await : this::claim, this::execute);
    }
  }

  private void await() {
    call.pause(new Result.Running(), this::execute);
  }

  /** Lines 6 and 7: only the winner of the owner register computes. */
  private void claim() {
    if (!mayGoOn()) {
      return;
    }
    if (isRunning()) {
      await();
      return;
    }
    open()
        .ifPresent(
            attempt -> parts.owners().write(attempt, index++, won -> onClaimed(attempt, won)));
  }

  /** Nobody competes for a key that was never sent, so its handler need not wait for the write. */
  private void announce(Attempt attempt) {
    index++;
    parts.owners().announce(attempt);
    onClaimed(attempt, true);
  }

  private Optional<Attempt> open() {
    Optional<Attempt> attempt = parts.attempts().open(request.id());
    if (attempt.isEmpty()) {
      call.unavailable(parts.attempts().isDraining() ? Reason.STOPPING : Reason.OVERLOADED);
    }
    return attempt;
  }

  /** Line 8. */
  private void onClaimed(Attempt attempt, boolean won) {
    if (won && !call.isAnswered()) {
      parts.context().observer().started(attempt);
      Runnable endSessions = work.compute(attempt, computed -> onReturned(attempt, computed));
      parts.deadlines().begin(attempt, request.home(), endSessions);
    } else {
      parts.attempts().close(attempt);
      await();
    }
  }

  private void onReturned(Attempt attempt, Computed computed) {
    Optional<Fault> objection = parts.deadlines().handlerReturned(attempt);
    if (objection.isPresent() || !(computed instanceof Computed.Commit)) {
      parts.deadlines().end(attempt);
    }
    objection.ifPresentOrElse(
        fault -> discard(attempt, computed, fault), () -> onComputed(attempt, computed));
  }

  /** Nothing that a stopped handler answers counts. It may have failed because it was stopped. */
  private void discard(Attempt attempt, Computed computed, Fault cause) {
    if (parts.attempts().isOpen(attempt)) {
      parts.context().observer().aborted(attempt, cause);
      parts.attempts().close(attempt);
    }
    List<Branch> branches =
        computed instanceof Computed.Commit commit ? commit.branches() : List.of();
    Parallel.<Branch, Reply<Done>>each(
        branches,
        Branch::rollback,
        replies -> goOnAfter(new Ending.Aborted(cause, request.home())));
  }

  /** Lines 9 to 11, for work that is to commit. */
  private void onComputed(Attempt attempt, Computed computed) {
    call.computed(attempt);
    if (computed instanceof Computed.Commit commit) {
      Consumer<Ending> then = ending -> onEnding(attempt, commit.answer(), ending);
      new Commitment(parts, attempt, request.home(), commit.branches(), then)
          .run(request.stored(commit.answer()));
    } else if (computed instanceof Computed.Refuse refuse) {
      var receipt = new Receipt(attempt, List.of(), request.stored(refuse.answer()));
      call.store(receipt, this::execute, () -> parts.attempts().close(attempt));
    } else if (computed instanceof Computed.Abort abort) {
      parts.attempts().close(attempt);
      onAborted(attempt, new Ending.Aborted(abort.fault(), request.home()));
    } else {
      parts.attempts().close(attempt);
      call.answer(new Result.Deferred());
    }
  }

  private void onEnding(Attempt attempt, Answer answer, Ending ending) {
    if (ending instanceof Ending.Committed) {
      call.answer(new Result.Final(answer, false));
    } else if (ending instanceof Ending.Aborted aborted) {
      onAborted(attempt, aborted);
    } else {
      await();
    }
  }

  private void onAborted(Attempt attempt, Ending.Aborted aborted) {
    parts.context().observer().aborted(attempt, aborted.fault());
    goOnAfter(aborted);
  }

  private void goOnAfter(Ending.Aborted aborted) {
    if (call.isAnswered()) {
      return;
    }
    Runnable tryAgain = () -> call.recover(aborted.fault(), this::execute);
    switch (aborted.fault()) {
      case DUPLICATE -> call.replay(aborted.database(), tryAgain, this::execute);
      // A receipt may have come and gone meanwhile, so this call must not run the handler again.
      case TIMED_OUT -> call.replay(aborted.database(), tryAgain, () -> goOnAfter(aborted));
      case REJECTED -> {
        Receipt.Stored failure = request.stored(work.rejection());
        call.store(
            parts.attempts().receiptWithoutWork(request.id(), failure), this::execute, () -> {});
      }
      default -> tryAgain.run();
    }
  }

  private boolean mayGoOn() {
    if (!parts.context().detector().hasMajority()) {
      call.unavailable(Reason.NO_MAJORITY);
    }
    return !call.isAnswered();
  }

  /** Also keeps up with others' attempts, so as to meet them in the same next register. */
  private boolean isRunning() {
    index = Math.max(index, parts.owners().nextIndex(request.id()));
    return parts.owners().isRunning(request.id());
  }
}
