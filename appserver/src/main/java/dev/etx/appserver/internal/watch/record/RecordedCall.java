package dev.etx.appserver.internal.watch.record;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Work;
import dev.etx.appserver.internal.port.Work.Computed;
import dev.etx.appserver.internal.watch.feed.Journal;
import dev.etx.appserver.internal.watch.feed.Kind;
import dev.etx.appserver.internal.watch.report.Activity;
import dev.etx.appserver.internal.watch.report.MemberReport.Phase;
import dev.etx.appserver.internal.watch.report.Progress;
import dev.etx.appserver.internal.watch.report.Totals.Ending;
import java.util.List;
import java.util.function.Consumer;

/** Records one call: its arrival, each run of its handler, and its result. */
final class RecordedCall implements Work {
  private final Journal journal;
  private final Listings listings;
  private final Activity activity;
  private final Operation operation;
  private final Request request;
  private final Work work;
  private final Progress progress;

  RecordedCall(
      Journal journal,
      Listings listings,
      Activity activity,
      Operation operation,
      Request request,
      Work work) {
    this.journal = journal;
    this.listings = listings;
    this.activity = activity;
    this.operation = operation;
    this.request = request;
    this.work = work;
    progress = new Progress(request);
  }

  /** Returns what is to be given the result instead. */
  Consumer<Result> begin(Consumer<Result> done) {
    long beganMicros = journal.call(Kind.RECEIVED, request, null, operation.name());
    if (operation == Operation.EXECUTE) {
      activity.began(progress);
    }
    return result -> {
      Ending ending = ending(result);
      Kind kind = ending == Ending.REPLAYED ? Kind.REPLAYED : Kind.ANSWERED;
      long micros = journal.call(kind, request, null, detail(result, ending));
      if (operation == Operation.EXECUTE) {
        activity.ended(progress, ending, micros - beganMicros);
      }
      done.accept(result);
    };
  }

  @Override
  public Runnable compute(Attempt attempt, Consumer<Computed> done) {
    journal.call(Kind.STARTED, request, attempt, null);
    progress.enter(attempt, Phase.COMPUTING);
    return work.compute(attempt, computed -> done.accept(recorded(attempt, computed)));
  }

  @Override
  public Database database(String name) {
    return new RecordedDatabase(journal, listings, work.database(name));
  }

  @Override
  public Answer rejection() {
    return work.rejection();
  }

  private Computed recorded(Attempt attempt, Computed computed) {
    if (computed instanceof Computed.Commit commit) {
      List<Branch> branches = RecordedBranch.all(journal, attempt, progress, commit.branches());
      return new Computed.Commit(commit.answer(), branches);
    }
    String detail = "DEFER";
    if (computed instanceof Computed.Refuse refuse) {
      detail = refuse.answer().outcome().name();
      progress.enter(attempt, Phase.COMMITTING);
    } else if (computed instanceof Computed.Abort abort) {
      detail = abort.fault().name();
    }
    journal.step(Kind.COMPUTED, attempt, null, detail);
    return computed;
  }

  private static String detail(Result result, Ending ending) {
    if (result instanceof Result.Final last) {
      return last.answer().outcome().name();
    }
    if (result instanceof Result.Unavailable unavailable) {
      return unavailable.reason().name();
    }
    return result instanceof Result.NotFound ? "NOT_FOUND" : ending.name();
  }

  private static Ending ending(Result result) {
    if (result instanceof Result.Final last) {
      return switch (last.answer().outcome()) {
        case DAMAGED -> Ending.DAMAGED;
        case COMMITTED -> last.replayed() ? Ending.REPLAYED : Ending.COMMITTED;
        case REFUSED -> last.replayed() ? Ending.REPLAYED : Ending.REFUSED;
        case CANCELLED -> last.replayed() ? Ending.REPLAYED : Ending.CANCELLED;
        case FAILED, EXPIRING -> last.replayed() ? Ending.REPLAYED : Ending.FAILED;
      };
    }
    if (result instanceof Result.Deferred) {
      return Ending.DEFERRED;
    }
    if (result instanceof Result.Mismatch) {
      return Ending.MISMATCH;
    }
    return result instanceof Result.Running ? Ending.RUNNING : Ending.UNAVAILABLE;
  }
}
