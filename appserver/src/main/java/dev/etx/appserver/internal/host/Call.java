package dev.etx.appserver.internal.host;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Outcome;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Work;
import dev.etx.appserver.internal.port.Work.Computed;
import dev.etx.appserver.internal.watch.record.Operation;
import dev.etx.consensus.internal.register.Bytes;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataIntegrityViolationException;

/** One call of a request's thread into the protocol, from the question to the result. */
final class Call implements Work {
  private static final Logger LOG = LoggerFactory.getLogger(Call.class);
  private static final String REJECTED =
      "A database refused to commit the work, as it does when a deferred constraint fails.";

  private final Life life;
  private final Waiter waiter;
  private final HostSettings settings;
  private final Scope scope;
  private final Request request;
  private final @Nullable Handler handler;
  private final Queue<Turn> turns = new ConcurrentLinkedQueue<>();
  private final Runnable onEnd;
  private volatile @Nullable Result result;
  private volatile @Nullable Answer rejection;
  private boolean leavesHome;

  /**
   * Application code that the protocol is waiting for, and that only the request's thread may run.
   *
   * @param instead runs if the call has its result by then
   */
  private record Turn(Runnable work, Runnable instead) {}

  Call(
      Life life,
      Phases phases,
      HostSettings settings,
      Scope scope,
      Request request,
      @Nullable Handler handler) {
    this.life = life;
    this.waiter = new Waiter(life, phases);
    this.settings = settings;
    this.scope = scope;
    this.request = request;
    this.handler = handler;
    this.onEnd = () -> finish(new Result.Unavailable(Result.Reason.STOPPING));
  }

  Result make(Operation operation) {
    waiter.phases().next(Phase.OWN);
    Work work = life.tracer().work(this);
    Consumer<Result> done = life.tracer().results(request, this::finish);
    waiter.ask(node -> life.watch().recorder().call(operation, node, request, work, done), onEnd);
    while (true) {
      Result answer = awaitNews().orElse(null);
      Turn turn = turns.poll();
      if (turn == null) {
        waiter.phases().report();
        return requireNonNull(answer);
      }
      (answer == null ? turn.work() : turn.instead()).run();
    }
  }

  /** Works until the protocol has a result, which it returns, or has a turn for this thread. */
  Optional<Result> awaitNews() {
    waiter.serveUntil(() -> result != null || !turns.isEmpty());
    return Optional.ofNullable(result);
  }

  Waiter waiter() {
    return waiter;
  }

  Pools pools() {
    return life.pools();
  }

  String home() {
    return request.home();
  }

  /** From now on an attempt waits for its shared turn before the handler takes any lock. */
  void expectToLeaveHome() {
    leavesHome = true;
  }

  boolean leavesHome() {
    return leavesHome;
  }

  HostSettings settings() {
    return settings;
  }

  @Override
  public Runnable compute(Attempt attempt, Consumer<Computed> done) {
    // An observation costs more than a turn that is free.
    waiter.phases().next(pools().slots().isFreeAt(home()) ? Phase.HANDLER : Phase.QUEUE);
    rejection = null;
    var computation = new Computation(this, attempt, done);
    offer(
        new Turn(
            () -> computation.run(scope, requireNonNull(handler)),
            () -> life.input(() -> done.accept(new Computed.Defer()))));
    return computation::stop;
  }

  /**
   * Holds back the news that a database rejected the work until {@link #rejection} is ready. The
   * protocol asks for that under its lock, where the application's code must not run.
   */
  void describeRejection(Runnable tell) {
    Runnable describe =
        () -> {
          if (rejection == null) {
            rejection = failure(new DataIntegrityViolationException(REJECTED));
          }
          waiter.reply(tell);
        };
    offer(new Turn(describe, () -> life.input(tell)));
  }

  @Override
  public Database database(String name) {
    Phases phases = waiter.phases();
    return pools()
        .database(name)
        .requests(
            call -> {
              phases.next(Phase.RECEIPT);
              waiter.work(call);
            },
            callback -> {
              phases.next(Phase.OWN);
              waiter.reply(callback);
            });
  }

  @Override
  public Answer rejection() {
    Answer described = rejection;
    return described == null ? new Answer(Outcome.FAILED, Bytes.EMPTY) : described;
  }

  Answer failure(Throwable cause) {
    try {
      return new Answer(Outcome.FAILED, requireNonNull(handler).failure(cause));
    } catch (RuntimeException | Error e) {
      LOG.error("a failure could not be described, and is stored without a description", e);
      return new Answer(Outcome.FAILED, Bytes.EMPTY);
    }
  }

  private void offer(Turn turn) {
    if (result == null) {
      turns.add(turn);
      waiter.wake();
    } else {
      turn.instead().run();
    }
  }

  private void finish(Result outcome) {
    if (result == null) {
      life.answered(onEnd);
      waiter.phases().end();
      result = outcome;
      waiter.wake();
    }
  }
}
