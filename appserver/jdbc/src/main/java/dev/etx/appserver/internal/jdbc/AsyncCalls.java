package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.DatabaseReply.Done;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns blocking calls into the ports' kind, which answer exactly once through a callback. */
record AsyncCalls(Executor workers, Executor callbacks) {
  private static final Logger LOG = LoggerFactory.getLogger(AsyncCalls.class);

  /** A blocking call with a value. */
  interface Query<T> {
    T run() throws DatabaseException;
  }

  /** A blocking call with none. */
  interface BlockingAction {
    void run() throws DatabaseException;
  }

  void act(BlockingAction action, Consumer<DatabaseReply<Done>> done) {
    ask(
        () -> {
          action.run();
          return Done.DONE;
        },
        done);
  }

  <T> void ask(Query<T> query, Consumer<DatabaseReply<T>> done) {
    // A worker may be the calling thread, so a rejection may be the callback's and not the task's.
    boolean[] started = {false};
    try {
      workers.execute(
          () -> {
            started[0] = true;
            run(query, done);
          });
    } catch (RejectedExecutionException e) {
      if (started[0]) {
        throw e;
      }
      callbacks.execute(() -> done.accept(DatabaseReply.failed(FailureKind.OVERLOADED)));
    }
  }

  private <T> void run(Query<T> query, Consumer<DatabaseReply<T>> done) {
    DatabaseReply<T> reply = DatabaseReply.failed(FailureKind.DATABASE_ERROR);
    try {
      reply = DatabaseReply.ok(query.run());
    } catch (DatabaseException e) {
      LOG.debug("{}: {}", e.fault(), e.getMessage());
      reply = new DatabaseReply.Failed<>(e.failure());
    } catch (RuntimeException | Error e) {
      // The worker may be a request's thread, which has further calls to serve.
      LOG.error("A call to a database failed unexpectedly", e);
    } finally {
      DatabaseReply<T> answer = reply;
      callbacks.execute(() -> done.accept(answer));
    }
  }
}
