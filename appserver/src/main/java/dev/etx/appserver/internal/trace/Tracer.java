package dev.etx.appserver.internal.trace;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Outcome;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Observer;
import dev.etx.appserver.internal.port.Work;
import dev.etx.consensus.internal.register.Bytes;
import dev.etx.consensus.internal.register.Incarnation;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Traces one incarnation. Its host passes everything that it gives the node through here, and gets
 * back a decorated one, or the very same one if tracing is off.
 */
public final class Tracer {
  public static final Tracer OFF = new Tracer(null, new Incarnation(0));

  private static final Answer NO_PAYLOAD = new Answer(Outcome.COMMITTED, Bytes.EMPTY);

  private final @Nullable Steps steps;

  /** Takes the process's log, or null to trace nothing. */
  public Tracer(@Nullable TraceLog log, Incarnation self) {
    steps = log == null ? null : new Steps(log, self);
  }

  public Observer observer(Observer observer) {
    return steps == null ? observer : new TracedObserver(steps, observer);
  }

  /** Traces one of the databases that the node is made with. */
  public Database database(Database database) {
    if (steps == null) {
      return database;
    }
    steps.connect(database.name());
    return new TracedDatabase(steps, database, true);
  }

  public Work work(Work work) {
    return steps == null ? work : new TracedWork(steps, work);
  }

  public Consumer<Result> results(Request request, Consumer<Result> done) {
    Steps on = steps;
    if (on == null) {
      return done;
    }
    return result -> {
      if (result instanceof Result.Final last) {
        on.deliver(request.id(), last.answer());
      }
      done.accept(result);
    };
  }

  /** Traces the branches of a plain transaction, as it is about to commit them. */
  public List<Branch> branches(Attempt attempt, List<Branch> branches) {
    if (steps == null) {
      return branches;
    }
    steps.start(attempt);
    return TracedBranch.computed(steps, attempt, branches, NO_PAYLOAD);
  }

  /** Traces the end of a plain transaction, whose answer is that it committed. */
  public Consumer<Optional<Verdict>> verdicts(Attempt attempt, Consumer<Optional<Verdict>> done) {
    Steps on = steps;
    if (on == null) {
      return done;
    }
    return verdict -> {
      if (verdict.equals(Optional.of(Verdict.COMMIT))) {
        on.deliver(attempt.request(), NO_PAYLOAD);
      }
      done.accept(verdict);
    };
  }
}
