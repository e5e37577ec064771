package dev.etx.verification.internal.simulation.server;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Outcome;
import dev.etx.appserver.internal.port.Work;
import dev.etx.verification.internal.simulation.database.Pool;
import dev.etx.verification.internal.simulation.engine.Machine;
import dev.etx.verification.internal.simulation.engine.Property;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The work of one call: a run of its order's handler for each attempt. */
final class Teller implements Work {
  private final Cluster cluster;
  private final Machine machine;
  private final List<Pool> pools;
  private final Order order;
  private @Nullable Attempt latest;
  private boolean running;

  Teller(Cluster cluster, Machine machine, List<Pool> pools, Order order) {
    this.cluster = cluster;
    this.machine = machine;
    this.pools = pools;
    this.order = order;
  }

  @Override
  public Runnable compute(Attempt attempt, Consumer<Computed> done) {
    Property.PORTS.require(!running, "one call runs two handlers at once, for %s", attempt);
    running = true;
    cluster.ledger().started(attempt, latest, machine::clockMillis);
    latest = attempt;
    Consumer<Computed> finish =
        computed -> {
          running = false;
          cluster.ledger().stillRunning(attempt);
          done.accept(computed);
        };
    var run = new HandlerRun(cluster, machine, this::database, order, attempt, finish);
    run.start(cluster.plan().hasShortDeadline());
    return run::stop;
  }

  /** Runs the handler as a plain transaction, which has no deadline. */
  void transact(Attempt attempt, Consumer<Computed> done) {
    new HandlerRun(cluster, machine, this::database, order, attempt, done).start(false);
  }

  @Override
  public Pool database(String name) {
    for (Pool pool : pools) {
      if (pool.name().equals(name)) {
        return pool.forRequests();
      }
    }
    throw new IllegalArgumentException("there is no database " + name);
  }

  @Override
  public Answer rejection() {
    Attempt attempt = Objects.requireNonNull(latest);
    return cluster.answers().compute(order.request(), attempt, Outcome.FAILED);
  }
}
