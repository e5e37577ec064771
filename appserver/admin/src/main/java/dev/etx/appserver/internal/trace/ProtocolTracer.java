package dev.etx.appserver.internal.trace;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.spi.NodeCall;
import dev.etx.appserver.internal.spi.NodeInterceptor;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes one incarnation's steps to the trace. If tracing is off, it decorates nothing. */
public final class ProtocolTracer implements NodeInterceptor {
  public static final ProtocolTracer OFF = new ProtocolTracer(null, new Incarnation(0));

  private static final FinalAnswer NO_PAYLOAD =
      new FinalAnswer(RequestOutcome.COMMITTED, Bytes.EMPTY);

  private final @Nullable TraceWriter steps;

  /** Takes the process's log, or null to trace nothing. */
  public ProtocolTracer(@Nullable TraceLog log, Incarnation self) {
    steps = log == null ? null : new TraceWriter(log, self);
  }

  @Override
  public ProtocolObserver observer(ProtocolObserver observer) {
    return steps == null ? observer : new TracedObserver(steps, observer);
  }

  @Override
  public DatabasePort database(DatabasePort database) {
    if (steps == null) {
      return database;
    }
    steps.connect(database.name());
    return new TracedDatabase(steps, database, true);
  }

  @Override
  public NodeCall call(NodeCall call) {
    return steps == null
        ? call
        : call.with(new TracedWork(steps, call.work()), results(call.request(), call.done()));
  }

  Consumer<CallResult> results(Request request, Consumer<CallResult> done) {
    TraceWriter on = steps;
    if (on == null) {
      return done;
    }
    return result -> {
      if (result instanceof CallResult.Final last) {
        on.deliver(request.id(), last.answer());
      }
      done.accept(result);
    };
  }

  @Override
  public List<Branch> branches(Attempt attempt, List<Branch> branches) {
    if (steps == null) {
      return branches;
    }
    steps.start(attempt);
    return TracedBranch.computed(steps, attempt, branches, NO_PAYLOAD);
  }

  /** A plain transaction's answer is that it committed. */
  @Override
  public Consumer<Optional<Verdict>> verdicts(Attempt attempt, Consumer<Optional<Verdict>> done) {
    TraceWriter on = steps;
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
