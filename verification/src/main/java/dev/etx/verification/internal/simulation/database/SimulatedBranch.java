package dev.etx.verification.internal.simulation.database;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.Fault;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.appserver.internal.port.Reply.Done;
import dev.etx.verification.internal.simulation.engine.Property;
import java.util.function.Consumer;

/** An owner's connection with a branch open on it. It also polices the port's contract. */
public final class SimulatedBranch implements Branch {
  private final Wire wire;
  private final Session session;
  private final DatabaseServer server;
  private final Attempt attempt;
  private final Transaction transaction;
  private boolean busy;
  private boolean givenUp;
  private boolean stopped;
  private boolean votedYes;
  private boolean breaksConstraint;

  SimulatedBranch(Wire wire, Session session, Attempt attempt) {
    this.wire = wire;
    this.session = session;
    this.server = session.server;
    this.attempt = attempt;
    transaction = server.begin(session, attempt);
  }

  @Override
  public String database() {
    return server.name();
  }

  /** A handler's write to one row. After a failure the branch is given up. */
  public void update(int row, Consumer<Reply<Done>> done) {
    Wire.Sql<Done> lock =
        (ignored, reply) ->
            server.locks.acquire(
                transaction,
                row,
                granted -> reply.accept(granted ? Reply.done() : Reply.failed(Fault.TRANSIENT)));
    send(Verb.UPDATE, false, lock, done);
  }

  /** Has the database reject the work when it checks its deferred constraints. */
  public void breakConstraint() {
    breaksConstraint = true;
  }

  /** Ends the session, even under a call. Later calls fail without reaching the database. */
  public void stop() {
    stopped = true;
    wire.kill(session);
  }

  @Override
  public void prepare(Receipt receipt, Consumer<Reply<Done>> done) {
    Wire.Sql<Done> prepare =
        (ignored, reply) -> {
          server.prepare(transaction, attempt);
          reply.accept(Reply.done());
        };
    send(
        Verb.PREPARE,
        false,
        insertAnd(receipt, prepare),
        vote -> {
          votedYes = vote.isOk();
          done.accept(vote);
        });
  }

  @Override
  public void commitOnePhase(Receipt receipt, Consumer<Reply<Done>> done) {
    Wire.Sql<Done> commit = (ignored, reply) -> server.commitOnePhase(transaction, attempt, reply);
    send(Verb.COMMIT_ONE_PHASE, true, insertAnd(receipt, commit), done);
  }

  @Override
  public void commit(Consumer<Reply<Done>> done) {
    Property.PORTS.require(votedYes, "%s commits in %s unprepared", attempt, database());
    send(Verb.COMMIT, true, server.durably(finish(Verdict.COMMIT)), done);
  }

  @Override
  public void rollback(Consumer<Reply<Done>> done) {
    Wire.Sql<Done> rollback = finish(Verdict.ABORT);
    send(Verb.ROLLBACK, true, votedYes ? server.durably(rollback) : rollback, done);
  }

  @Override
  public void abandon() {
    Property.PORTS.require(!busy, "%s abandons its busy branch in %s", attempt, database());
    givenUp = true;
    wire.close(session);
  }

  private Wire.Sql<Done> insertAnd(Receipt receipt, Wire.Sql<Done> step) {
    Property.PORTS.require(
        !votedYes && receipt.attempt().equals(attempt), "%s inserts %s", attempt, receipt);
    Wire.Sql<Done> checked =
        breaksConstraint
            ? (ignored, reply) -> reply.accept(Reply.failed(Fault.REJECTED))
            : server.durably(step);
    return (ignored, reply) ->
        server.insert(transaction, receipt, () -> checked.run(session, reply), reply);
  }

  /** If another connection got there first, only some products let the owner be certain. */
  private Wire.Sql<Done> finish(Verdict verdict) {
    return (ignored, reply) -> {
      boolean certain = transaction.verdict == null || server.stage.dice().chance(0.5);
      server.finish(transaction, verdict);
      boolean ok = certain && transaction.verdict == verdict;
      reply.accept(ok ? Reply.done() : Reply.failed(Fault.TRANSIENT));
    };
  }

  private void send(Verb verb, boolean last, Wire.Sql<Done> sql, Consumer<Reply<Done>> done) {
    Property.PORTS.require(
        !busy && !givenUp, "%s sends %s on a busy or closed branch", attempt, verb);
    busy = true;
    Consumer<Reply<Done>> answer =
        reply -> {
          busy = false;
          givenUp = last || !reply.isOk();
          done.accept(reply);
        };
    if (stopped) {
      session.machine.inputAfter(0, () -> answer.accept(Reply.failed(Fault.TRANSIENT)));
    } else {
      wire.send(session, verb, attempt, last, sql, answer);
    }
  }
}
