package dev.etx.verification.internal.simulation.server;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Work;
import dev.etx.appserver.internal.protocol.Node;
import dev.etx.appserver.internal.protocol.Transaction;
import dev.etx.appserver.internal.trace.Tracer;
import dev.etx.consensus.internal.member.Member;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.verification.internal.simulation.database.Pool;
import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.engine.Stage;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** One incarnation: the production member and node, wired to the simulated world. */
public final class Life {
  private static final long RETIREMENT_CHECK_MILLIS = 200;

  private final Cluster cluster;
  private final Server server;
  private final Incarnation id;
  private final Timers timers;
  private final List<Pool> pools;
  private final Runnable onLost;
  private final Tracer tracer;
  private final Member member;
  private final Node node;

  Life(Cluster cluster, Server server, Consumer<Incarnation> onFenced) {
    this.cluster = cluster;
    this.server = server;
    Stage stage = cluster.stage();
    Plan plan = cluster.plan();
    Incarnation self = cluster.newIncarnation(server.member());
    id = self;
    timers = new Timers(stage.time(), server.machine());
    onLost = () -> onFenced.accept(self);
    pools = cluster.pools(server.machine(), self, onLost);
    tracer = cluster.tracer(self);
    var narrator = new Narrator(cluster, self, false);
    member =
        new Member(
            server.member(),
            plan.members(),
            self,
            cluster.network().from(server),
            timers,
            plan.timing(),
            narrator);
    node =
        new Node(
            member.registers(),
            member.detector(),
            member.peers(),
            pools.stream().map(tracer::database).toList(),
            timers,
            stage.dice(),
            plan.settings(),
            tracer.observer(narrator));
  }

  public Incarnation id() {
    return id;
  }

  public Member member() {
    return member;
  }

  public Node node() {
    return node;
  }

  void start() {
    cluster.stage().history().note(id, "starts");
    member.start();
    node.start();
    timers.every(
        RETIREMENT_CHECK_MILLIS,
        () -> {
          if (member.registers().isRetired(id)) {
            onLost.run();
          }
        });
  }

  void stop() {
    node.stop();
    member.leave();
    timers.stop();
  }

  void call(Route route, Order order, Consumer<Result> answer) {
    Work work = tracer.work(new Teller(cluster, server.machine(), pools, order));
    Consumer<Result> done = tracer.results(order.request(), answer);
    switch (route) {
      case EXECUTE -> node.execute(order.request(), work, done);
      case OUTCOME -> node.outcome(order.request(), work, done);
      case CANCEL -> node.cancel(order.request(), work, done);
    }
  }

  /** Runs the order's handler as a plain transaction, outside any request. */
  void transact(Order order, Runnable done) {
    Optional<Transaction> begun = node.begin(order.request().id());
    if (begun.isEmpty()) {
      done.run();
      return;
    }
    Transaction transaction = begun.get();
    Attempt attempt = transaction.attempt();
    Consumer<Optional<Verdict>> tell =
        verdict -> {
          verdict.ifPresent(known -> report(attempt, known));
          done.run();
        };
    Consumer<Work.Computed> finish =
        computed -> {
          if (computed instanceof Work.Computed.Commit commit) {
            transaction.commit(
                tracer.branches(attempt, commit.branches()), tracer.verdicts(attempt, tell));
          } else {
            transaction.end();
            done.run();
          }
        };
    new Teller(cluster, server.machine(), pools, order).compute(attempt, finish);
  }

  private void report(Attempt attempt, Verdict verdict) {
    cluster.stage().history().note(id, "tells its caller that %s ended in %s", attempt, verdict);
    cluster
        .stage()
        .tally()
        .count(verdict == Verdict.COMMIT ? RarePath.PLAIN_COMMIT : RarePath.PLAIN_ABORT);
    cluster.ledger().reported(attempt, verdict);
  }
}
