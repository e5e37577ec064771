package dev.etx.verification.internal.simulation.database;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Archive;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Fault;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.appserver.internal.port.Reply.Done;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.verification.internal.simulation.engine.Machine;
import dev.etx.verification.internal.simulation.engine.Mishap;
import dev.etx.verification.internal.simulation.engine.Stage;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/**
 * One incarnation's connections to one database. A call waits for what it saw to be durable only if
 * the JDBC layer's does: lists of branches, answers and old rows do not, nor does finishing.
 */
public final class Pool implements Database {
  private final DatabaseServer server;
  private final Stage stage;
  private final Wire wire;
  private final Machine machine;
  private final Incarnation mark;
  private final Runnable onFenced;

  /** Verdicts rest on these connections, so even a read that finds no receipt waits. */
  private final boolean control;

  public Pool(
      DatabaseServer server, Wire wire, Machine machine, Incarnation mark, Runnable onFenced) {
    this(server, wire, machine, mark, onFenced, true);
  }

  private Pool(
      DatabaseServer server,
      Wire wire,
      Machine machine,
      Incarnation mark,
      Runnable onFenced,
      boolean control) {
    this.control = control;
    this.server = server;
    this.stage = server.stage;
    this.wire = wire;
    this.machine = machine;
    this.mark = mark;
    this.onFenced = onFenced;
  }

  @Override
  public String name() {
    return server.name();
  }

  /** The connections of ordinary requests. */
  public Pool forRequests() {
    return new Pool(server, wire, machine, mark, onFenced, false);
  }

  /** Opens a branch for a handler. */
  public void open(Attempt attempt, Consumer<Reply<SimulatedBranch>> done) {
    connect(session -> done.accept(Reply.ok(new SimulatedBranch(wire, session, attempt))), done);
  }

  @Override
  public void receipt(UUID request, Consumer<Reply<Optional<Receipt>>> done) {
    Wire.Sql<Optional<Receipt>> read = returning(() -> server.tables().receipt(request));
    Wire.Sql<Optional<Receipt>> sql =
        (session, reply) -> {
          boolean waits = control || server.tables().receipt(request).isPresent();
          (waits ? server.durably(read) : read).run(session, reply);
        };
    call(Verb.READ_RECEIPT, request, sql, done);
  }

  @Override
  public void answered(List<UUID> requests, Consumer<Reply<Set<UUID>>> done) {
    Supplier<Set<UUID>> read =
        () ->
            requests.stream()
                .filter(id -> server.tables().receipt(id).isPresent())
                .collect(Collectors.toSet());
    query(Verb.LIST_ANSWERED, "", read, done);
  }

  @Override
  public void store(Receipt receipt, Consumer<Reply<Done>> done) {
    call(
        Verb.STORE,
        receipt,
        server.durably(
            (session, reply) -> {
              Transaction transaction = server.begin(session, null);
              Runnable commit =
                  () -> {
                    server.finish(transaction, Verdict.COMMIT);
                    reply.accept(Reply.done());
                  };
              server.insert(transaction, receipt, commit, reply);
            }),
        done);
  }

  @Override
  public void prepared(Consumer<Reply<List<Attempt>>> done) {
    query(Verb.LIST_PREPARED, "", server::prepared, done);
  }

  @Override
  public void finish(Attempt attempt, Verdict verdict, Consumer<Reply<Done>> done) {
    Verb verb = verdict == Verdict.COMMIT ? Verb.COMMIT : Verb.ROLLBACK;
    call(verb, attempt, doing(() -> server.finishForOwner(attempt, verdict)), done);
  }

  @Override
  public void evict(Incarnation incarnation, Consumer<Reply<Done>> done) {
    call(Verb.EVICT, incarnation, doing(() -> server.evict(incarnation)), done);
  }

  /** Two statements, so the fencer can die, and the fenced can act, between them. */
  @Override
  public void fence(Incarnation incarnation, Consumer<Reply<Done>> done) {
    update(
        Verb.FENCE,
        incarnation,
        () -> server.tables().fence(incarnation),
        listed -> {
          if (listed.isOk()) {
            evict(incarnation, done);
          } else {
            done.accept(listed);
          }
        });
  }

  @Override
  public Archive archive() {
    return new SimulatedArchive(this, server.tables());
  }

  <T> void query(Verb verb, Object subject, Supplier<T> read, Consumer<Reply<T>> done) {
    call(verb, subject, returning(read), done);
  }

  void unfinished(Consumer<Reply<List<Attempt>>> done) {
    call(Verb.LIST_PREPARED, "", server.durably(returning(server::prepared)), done);
  }

  void update(Verb verb, Object subject, Runnable write, Consumer<Reply<Done>> done) {
    call(verb, subject, server.durably(doing(write)), done);
  }

  private static <T> Wire.Sql<T> returning(Supplier<T> read) {
    return (session, reply) -> reply.accept(Reply.ok(read.get()));
  }

  private static Wire.Sql<Done> doing(Runnable write) {
    return (session, reply) -> {
      write.run();
      reply.accept(Reply.done());
    };
  }

  private <T> void call(Verb verb, Object subject, Wire.Sql<T> sql, Consumer<Reply<T>> done) {
    connect(session -> wire.send(session, verb, subject, true, sql, done), done);
  }

  /** Some calls wait for a worker thread, and so connect long after the step that made them. */
  private <T> void connect(Consumer<Session> connected, Consumer<Reply<T>> failed) {
    if (!stage.strikes(Mishap.POOL_EXHAUSTED)) {
      connectNow(connected, failed);
    } else if (stage.dice().chance(0.5)) {
      fail(Fault.OVERLOADED, failed);
    } else {
      machine.inputAfter(stage.dice().anyScale(1000), () -> connectNow(connected, failed));
    }
  }

  private <T> void connectNow(Consumer<Session> connected, Consumer<Reply<T>> failed) {
    boolean cutOff = machine.cutOffMillis(name()) > 0;
    boolean fenced = server.tables().isFenced(mark);
    if (!server.isUp() || (cutOff && (fenced || stage.dice().chance(0.5)))) {
      fail(Fault.DOWN, failed);
    } else if (fenced) {
      machine.inputAfter(stage.latencyMillis(), onFenced);
      fail(Fault.DOWN, failed);
    } else {
      connected.accept(server.connect(machine, mark));
    }
  }

  private <T> void fail(Fault fault, Consumer<Reply<T>> done) {
    machine.inputAfter(stage.dice().anyScale(100), () -> done.accept(Reply.failed(fault)));
  }
}
