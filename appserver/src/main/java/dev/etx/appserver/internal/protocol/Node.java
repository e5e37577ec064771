package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.InDoubt;
import dev.etx.appserver.internal.model.OpenAttempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.model.Result.Reason;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Observer;
import dev.etx.appserver.internal.port.Work;
import dev.etx.consensus.internal.register.Bytes;
import dev.etx.consensus.internal.register.FailureDetector;
import dev.etx.consensus.internal.register.Peers;
import dev.etx.consensus.internal.register.Registers;
import dev.etx.consensus.internal.register.Scheduler;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/**
 * One incarnation of an application server: Figure 4's main(), with the execution and cleaning
 * threads as callbacks. Not thread-safe: its host gives it one input at a time, and a result may
 * arrive before the method that asked for it returns.
 */
public final class Node {
  private final Context context;
  private final Parts parts;
  private final Cleaner cleaner;
  private final Map<String, Sweep> sweeps = new LinkedHashMap<>();

  /**
   * Creates a node that does nothing until it is started.
   *
   * @param databases reached through connections that no request uses
   */
  public Node(
      Registers registers,
      FailureDetector detector,
      Peers peers,
      List<Database> databases,
      Scheduler scheduler,
      RandomGenerator random,
      Settings settings,
      Observer observer) {
    var all = new Databases(databases, observer);
    context =
        new Context(
            registers, detector, peers, all, scheduler, random, settings, observer, new Shutdown());
    parts = Parts.of(context);
    cleaner = new Cleaner(parts, database -> sweep(database.name()).run());
    var settler = new Settler(parts);
    databases.forEach(db -> sweeps.put(db.name(), new Sweep(parts, db, cleaner, settler)));
  }

  public void start() {
    var retirement = new Retirement(parts);
    context.detector().onChange(this::patrol);
    context
        .scheduler()
        .every(
            context.settings().sweepMillis(),
            () -> {
              parts.deadlines().tick();
              patrol();
              retirement.tick(databasesAreUp());
            });
    context.databases().all().forEach(database -> new Expiry(context, database).start());
    parts.owners().start();
    patrol();
  }

  /** Gets a request its answer, running its handler if no other server does. */
  public void execute(Request request, Work work, Consumer<Result> done) {
    if (parts.attempts().isDraining()) {
      done.accept(new Result.Unavailable(Reason.STOPPING));
    } else {
      new Execution(parts, request, work, done).start();
    }
  }

  /** Reads a request's answer. It needs the databases, and no other server. */
  public void outcome(Request request, Work work, Consumer<Result> done) {
    unlessStopped(request, work, done, call -> readOutcome(call, request));
  }

  /** Stores "cancelled" as a request's answer, or reads the one that it already has. */
  public void cancel(Request request, Work work, Consumer<Result> done) {
    var cancelled = new Receipt.Stored(request.key(), Bytes.EMPTY, Answer.CANCELLED);
    Consumer<Result> stopAttempts =
        result -> {
          if (result instanceof Result.Final) {
            parts.deadlines().answered(Set.of(request.id()));
          }
        };
    unlessStopped(
        request,
        work,
        stopAttempts.andThen(done),
        call ->
            storeUntilKnown(call, parts.attempts().receiptWithoutWork(request.id(), cancelled)));
  }

  /**
   * Opens a transaction outside any request, unless this server is full or draining.
   *
   * @param id a random id that no request has
   */
  public Optional<Transaction> begin(UUID id) {
    return parts.attempts().open(id).map(attempt -> new Transaction(parts, attempt));
  }

  /** Starts no more attempts, and calls back when every open one is finished. */
  public void drain(Runnable idle) {
    parts.attempts().drain(idle);
  }

  /**
   * Ends this incarnation: waiting calls are answered, and prepared branches are left to others.
   * The host still delivers the callbacks that are due, but no more timers or messages.
   */
  public void stop() {
    context.shutdown().happen();
  }

  public boolean isReady() {
    return isPartlyReady() && databasesAreUp();
  }

  /** Whether a request that needs only a database that is up would be served. */
  public boolean isPartlyReady() {
    return context.detector().hasMajority()
        && !parts.attempts().isDraining()
        && sweeps.values().stream().anyMatch(Sweep::isUp);
  }

  public boolean isUp(String database) {
    return sweep(database).isUp();
  }

  /** The prepared branches of every owner, as of each database's last sweep. */
  public List<InDoubt> inDoubt() {
    return sweeps.values().stream().flatMap(Sweep::inDoubt).toList();
  }

  /** The attempts that this incarnation owns, oldest first. */
  public List<OpenAttempt> openAttempts() {
    return parts.attempts().list();
  }

  /** How long the oldest attempt of a request has been running its handler or preparing, or 0. */
  public long oldestAttemptMillis() {
    return parts.deadlines().oldestAgeMillis();
  }

  private void patrol() {
    if (!context.shutdown().hasHappened()) {
      cleaner.clean();
      sweeps.values().forEach(Sweep::run);
    }
  }

  private boolean databasesAreUp() {
    return sweeps.values().stream().allMatch(Sweep::isUp);
  }

  private Sweep sweep(String database) {
    return Objects.requireNonNull(sweeps.get(database), database);
  }

  private void unlessStopped(
      Request request, Work work, Consumer<Result> done, Consumer<Call> body) {
    if (context.shutdown().hasHappened()) {
      done.accept(new Result.Unavailable(Reason.STOPPING));
    } else {
      body.accept(new Call(parts, request, work::database, done));
    }
  }

  private static void readOutcome(Call call, Request request) {
    call.replay(
        request.home(), () -> call.answer(new Result.NotFound()), () -> readOutcome(call, request));
  }

  private static void storeUntilKnown(Call call, Receipt receipt) {
    call.store(receipt, () -> storeUntilKnown(call, receipt), () -> {});
  }
}
