package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.spi.ReplicaBoard;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/** The replicas' tables as the state machine calls them. */
record JdbcReplicaBoard(
    ReplicaTables tables,
    SessionPool heartbeatPool,
    AsyncCalls heartbeats,
    SessionPool pool,
    AsyncCalls calls)
    implements ReplicaBoard {

  @Override
  public void beat(String name, Set<UUID> running, Consumer<DatabaseReply<Done>> done) {
    heartbeats.act(
        () -> {
          if (tables.isWorthTrying()) {
            beat(DatabaseOperations.task(session -> tables.beat(session.dialect(), name, running)));
          }
          tables.require();
        },
        done);
  }

  /** A database at its limit lets no connection in, while those that are open go on working. */
  private void beat(SessionPool.Task<Done> write) throws DatabaseException {
    long startNanos = System.nanoTime();
    try {
      heartbeatPool.call(write);
    } catch (DatabaseException e) {
      if (e.fault() != DatabaseFault.DOWN) {
        throw e;
      }
      pool.call(write);
    }
    tables.warnIfSlow(System.nanoTime() - startNanos);
  }

  @Override
  public void leave(Consumer<DatabaseReply<Done>> done) {
    heartbeats.ask(
        () ->
            call(
                heartbeatPool, DatabaseOperations.task(session -> tables.leave(session.dialect()))),
        done);
  }

  @Override
  public void list(Consumer<DatabaseReply<List<Presence>>> done) {
    ask(session -> tables.list(session.dialect()), done);
  }

  @Override
  public void isGone(Incarnation incarnation, Consumer<DatabaseReply<Boolean>> done) {
    calls.ask(() -> pool.call(session -> tables.isGone(session.dialect(), incarnation)), done);
  }

  @Override
  public void runners(UUID request, Consumer<DatabaseReply<List<Incarnation>>> done) {
    ask(session -> tables.runners(session.dialect(), request), done);
  }

  @Override
  public void remove(Incarnation incarnation, Consumer<DatabaseReply<Done>> done) {
    ask(DatabaseOperations.task(session -> tables.remove(session.dialect(), incarnation)), done);
  }

  @Override
  public void send(List<Letter> letters, Consumer<DatabaseReply<Done>> done) {
    ask(DatabaseOperations.task(session -> tables.send(session.dialect(), letters)), done);
  }

  @Override
  public void receive(Consumer<DatabaseReply<List<Letter>>> done) {
    ask(session -> tables.receive(session.dialect()), done);
  }

  private <T> void ask(SessionPool.Task<T> task, Consumer<DatabaseReply<T>> done) {
    calls.ask(() -> call(pool, task), done);
  }

  private <T> T call(SessionPool from, SessionPool.Task<T> task) throws DatabaseException {
    tables.require();
    return from.call(task);
  }
}
