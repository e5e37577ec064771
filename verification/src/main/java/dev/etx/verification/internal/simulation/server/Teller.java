package dev.etx.verification.internal.simulation.server;

import dev.etx.appserver.internal.model.Answer;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Outcome;
import dev.etx.appserver.internal.port.Branch;
import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.port.Reply;
import dev.etx.appserver.internal.port.Work;
import dev.etx.appserver.internal.port.Work.Computed;
import dev.etx.verification.internal.simulation.check.Answers;
import dev.etx.verification.internal.simulation.database.Pool;
import dev.etx.verification.internal.simulation.database.SimulatedBranch;
import dev.etx.verification.internal.simulation.engine.Machine;
import dev.etx.verification.internal.simulation.engine.Property;
import dev.etx.verification.internal.simulation.engine.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The handler of one call: it locks an order's rows one after another, and answers. */
final class Teller implements Work {
  private final Stage stage;
  private final Answers answers;
  private final Machine machine;
  private final List<Pool> pools;
  private final Order order;
  private final List<SimulatedBranch> branches = new ArrayList<>();
  private @Nullable Attempt latest;
  private boolean running;

  Teller(Cluster cluster, Machine machine, List<Pool> pools, Order order) {
    this.stage = cluster.stage();
    this.answers = cluster.answers();
    this.machine = machine;
    this.pools = pools;
    this.order = order;
  }

  @Override
  public Runnable compute(Attempt attempt, Consumer<Computed> done) {
    Property.PORTS.require(!running, "one call runs two handlers at once, for %s", attempt);
    running = true;
    latest = attempt;
    branches.clear();
    Consumer<Computed> finish =
        computed -> {
          running = false;
          if (!(computed instanceof Computed.Commit)) {
            branches.forEach(SimulatedBranch::abandon);
          }
          done.accept(computed);
        };
    machine.inputAfter(stage.latencyMillis(), () -> lock(0, finish));
    return () -> {};
  }

  @Override
  public Database database(String name) {
    return pool(name);
  }

  @Override
  public Answer rejection() {
    return answer(Outcome.FAILED);
  }

  private void lock(int index, Consumer<Computed> done) {
    if (index == order.rows().size()) {
      Runnable conclude = () -> done.accept(conclude());
      int thinkMillis = stage.dice().chance(0.1) ? stage.dice().anyScale(800) : 0;
      inBranch(order.request().home(), home -> machine.inputAfter(thinkMillis, conclude), done);
      return;
    }
    Order.Row row = order.rows().get(index);
    inBranch(
        row.database(),
        branch -> branch.update(row.number(), orAbort(locked -> lock(index + 1, done), done)),
        done);
  }

  private void inBranch(String database, Consumer<SimulatedBranch> then, Consumer<Computed> done) {
    for (SimulatedBranch branch : branches) {
      if (branch.database().equals(database)) {
        then.accept(branch);
        return;
      }
    }
    Consumer<SimulatedBranch> keep = branches::add;
    pool(database).open(Objects.requireNonNull(latest), orAbort(keep.andThen(then), done));
  }

  private Computed conclude() {
    Order.Mood mood = stage.dice().pick(order.moods());
    if (mood == Order.Mood.BREAK_CONSTRAINT) {
      stage.dice().pick(branches).breakConstraint();
    }
    return switch (mood) {
      case COMMIT, BREAK_CONSTRAINT ->
          new Computed.Commit(answer(Outcome.COMMITTED), List.<Branch>copyOf(branches));
      case REFUSE -> new Computed.Refuse(answer(Outcome.REFUSED));
      case FAIL -> new Computed.Refuse(answer(Outcome.FAILED));
      case DEFER -> new Computed.Defer();
    };
  }

  private Answer answer(Outcome outcome) {
    return answers.compute(order.request(), Objects.requireNonNull(latest), outcome);
  }

  private Pool pool(String database) {
    for (Pool pool : pools) {
      if (pool.name().equals(database)) {
        return pool;
      }
    }
    throw new IllegalArgumentException("there is no database " + database);
  }

  private static <T> Consumer<Reply<T>> orAbort(Consumer<T> then, Consumer<Computed> done) {
    return reply -> {
      if (reply instanceof Reply.Ok<T> ok) {
        then.accept(ok.value());
      } else if (reply instanceof Reply.Failed<T> failed) {
        done.accept(new Computed.Abort(failed.fault()));
      }
    };
  }
}
