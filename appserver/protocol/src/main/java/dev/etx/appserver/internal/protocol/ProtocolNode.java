package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.CallResult.Reason;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.InDoubtBranch;
import dev.etx.appserver.internal.model.OpenAttempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.port.RequestWork;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.PeerMessenger;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.WriteOnceRegisters;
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
 * threads as callbacks. Not thread-safe: its server gives it one input at a time, and a result may
 * arrive before the method that asked for it returns.
 */
public final class ProtocolNode {
  private final NodeContext context;
  private final NodeComponents components;
  private final AttemptCleaner cleaner;
  private final Map<String, BranchSweeper> sweeps = new LinkedHashMap<>();

  /**
   * Creates a node that does nothing until it is started.
   *
   * @param databases reached through connections that no request uses
   */
  public ProtocolNode(
      WriteOnceRegisters registers,
      FailureDetector detector,
      PeerMessenger peers,
      List<DatabasePort> databases,
      Scheduler scheduler,
      RandomGenerator random,
      ProtocolSettings settings,
      ProtocolObserver observer) {
    var all = new ClusterDatabases(databases, observer);
    context =
        new NodeContext(
            registers,
            detector,
            peers,
            all,
            scheduler,
            random,
            settings,
            observer,
            new ShutdownHooks());
    components = NodeComponents.of(context);
    cleaner = new AttemptCleaner(components, database -> sweep(database.name()).run());
    var settler = new AttemptSettler(components);
    databases.forEach(
        db -> sweeps.put(db.name(), new BranchSweeper(components, db, cleaner, settler)));
  }

  public void start() {
    var retirement = new IncarnationRetirement(components);
    context.detector().onChange(this::patrol);
    context
        .scheduler()
        .every(
            context.settings().sweepMillis(),
            () -> {
              components.deadlines().tick();
              patrol();
              retirement.tick(databasesAreUp());
            });
    context.databases().all().forEach(database -> new ReceiptExpiry(context, database).start());
    components.owners().start();
    patrol();
  }

  /** Gets a request its answer, running its handler if no other server does. */
  public void execute(Request request, RequestWork work, Consumer<CallResult> done) {
    if (components.attempts().isDraining()) {
      done.accept(new CallResult.Unavailable(Reason.STOPPING));
    } else {
      new RequestExecution(components, request, work, done).start();
    }
  }

  /** Reads a request's answer. It needs the databases, and no other server. */
  public void outcome(Request request, RequestWork work, Consumer<CallResult> done) {
    unlessStopped(request, work, done, call -> readOutcome(call, request));
  }

  /** Stores "cancelled" as a request's answer, or reads the one that it already has. */
  public void cancel(Request request, RequestWork work, Consumer<CallResult> done) {
    var cancelled = new Receipt.Stored(request.key(), Bytes.EMPTY, FinalAnswer.CANCELLED);
    Consumer<CallResult> stopAttempts =
        result -> {
          if (result instanceof CallResult.Final) {
            components.deadlines().answered(Set.of(request.id()));
          }
        };
    unlessStopped(
        request,
        work,
        stopAttempts.andThen(done),
        call ->
            storeUntilKnown(
                call, components.attempts().receiptWithoutWork(request.id(), cancelled)));
  }

  /**
   * Opens a transaction outside any request, unless this server is full or draining.
   *
   * @param id a random id that no request has
   */
  public Optional<KeylessTransaction> begin(UUID id) {
    return components
        .attempts()
        .open(id)
        .map(attempt -> new KeylessTransaction(components, attempt));
  }

  /** Starts no more attempts, and calls back when every open one is finished. */
  public void drain(Runnable idle) {
    components.attempts().drain(idle);
  }

  /**
   * Ends this incarnation: waiting calls are answered, and prepared branches are left to others.
   * The server still delivers the callbacks that are due, but no more timers or messages.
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
        && !components.attempts().isDraining()
        && sweeps.values().stream().anyMatch(BranchSweeper::isUp);
  }

  public boolean isUp(String database) {
    return sweep(database).isUp();
  }

  /** The prepared branches of every owner, as of each database's last sweep. */
  public List<InDoubtBranch> inDoubt() {
    return sweeps.values().stream().flatMap(BranchSweeper::inDoubt).toList();
  }

  /** The attempts that this incarnation owns, oldest first. */
  public List<OpenAttempt> openAttempts() {
    return components.attempts().list();
  }

  /** How long the oldest attempt of a request has been running its handler or preparing, or 0. */
  public long oldestAttemptMillis() {
    return components.deadlines().oldestAgeMillis();
  }

  private void patrol() {
    if (!context.shutdown().hasHappened()) {
      cleaner.clean();
      sweeps.values().forEach(BranchSweeper::run);
    }
  }

  private boolean databasesAreUp() {
    return sweeps.values().stream().allMatch(BranchSweeper::isUp);
  }

  private BranchSweeper sweep(String database) {
    return Objects.requireNonNull(sweeps.get(database), database);
  }

  private void unlessStopped(
      Request request, RequestWork work, Consumer<CallResult> done, Consumer<PendingAnswer> body) {
    if (context.shutdown().hasHappened()) {
      done.accept(new CallResult.Unavailable(Reason.STOPPING));
    } else {
      body.accept(new PendingAnswer(components, request, work::database, done));
    }
  }

  private static void readOutcome(PendingAnswer call, Request request) {
    call.replay(
        request.home(),
        () -> call.answer(new CallResult.NotFound()),
        () -> readOutcome(call, request));
  }

  private static void storeUntilKnown(PendingAnswer call, Receipt receipt) {
    call.store(receipt, () -> storeUntilKnown(call, receipt), () -> {});
  }
}
