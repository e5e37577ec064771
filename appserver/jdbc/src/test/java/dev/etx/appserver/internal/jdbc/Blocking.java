package dev.etx.appserver.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.etx.appserver.internal.jdbc.dialect.SqlRunner;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.port.DatabaseReply;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Makes the ports' calls, and others, read as plain statements in tests. */
final class Blocking {
  private Blocking() {}

  /** The value of a call that must succeed, on a port that runs on the calling thread. */
  static <T> T ok(Consumer<Consumer<DatabaseReply<T>>> call) {
    List<DatabaseReply<T>> replies = new ArrayList<>();
    call.accept(replies::add);
    assertThat(replies).singleElement().isInstanceOf(DatabaseReply.Ok.class);
    return ((DatabaseReply.Ok<T>) replies.get(0)).value();
  }

  /** Why a call failed, or nothing if it succeeded. */
  static <T> Optional<DatabaseFault> failure(Consumer<Consumer<DatabaseReply<T>>> call) {
    List<DatabaseReply<T>> replies = new ArrayList<>();
    call.accept(replies::add);
    assertThat(replies).hasSize(1);
    return replies.get(0) instanceof DatabaseReply.Failed<T> failed
        ? Optional.of(failed.fault())
        : Optional.empty();
  }

  /** Why a blocking call failed, as it must. */
  static DatabaseFault fault(ThrowingCallable call) {
    DatabaseException thrown = catchThrowableOfType(DatabaseException.class, call);
    assertThat((Throwable) thrown).as("the call's failure").isNotNull();
    return thrown.fault();
  }

  /** Runs SQL as a handler would. */
  static void run(JdbcBranch branch, String sql) throws SQLException {
    new SqlRunner(branch.connection()).execute(sql);
  }

  /** Starts the tasks at the same moment, and gives their results. */
  static <T> List<T> inParallel(List<Callable<T>> tasks) throws Exception {
    CyclicBarrier start = new CyclicBarrier(tasks.size());
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      List<Future<T>> running = new ArrayList<>();
      for (Callable<T> task : tasks) {
        running.add(
            threads.submit(
                () -> {
                  start.await();
                  return task.call();
                }));
      }
      List<T> results = new ArrayList<>();
      for (Future<T> result : running) {
        results.add(result.get());
      }
      return results;
    } finally {
      threads.shutdown();
    }
  }
}
