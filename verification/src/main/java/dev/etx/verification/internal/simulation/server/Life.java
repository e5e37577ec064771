package dev.etx.verification.internal.simulation.server;

import dev.etx.appserver.internal.backend.Inputs;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Work;
import dev.etx.appserver.internal.protocol.Node;
import dev.etx.appserver.internal.protocol.Transaction;
import dev.etx.appserver.internal.trace.Tracer;
import dev.etx.appserver.internal.watch.Watch;
import dev.etx.appserver.internal.watch.feed.Capacity;
import dev.etx.appserver.internal.watch.record.Operation;
import dev.etx.appserver.internal.watch.record.Recorder;
import dev.etx.consensus.internal.member.Member;
import dev.etx.consensus.internal.message.Inbox;
import dev.etx.consensus.internal.message.Message;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.consensus.internal.register.Registers;
import dev.etx.consensus.internal.register.Stamps;
import dev.etx.etcd.internal.fleet.EtcdMember;
import dev.etx.etcd.internal.fleet.FleetSettings;
import dev.etx.etcd.internal.fleet.Keys;
import dev.etx.etcd.internal.store.Store;
import dev.etx.verification.internal.simulation.check.Diary;
import dev.etx.verification.internal.simulation.check.Diary.Letter;
import dev.etx.verification.internal.simulation.database.Pool;
import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.engine.Stage;
import dev.etx.verification.internal.simulation.etcd.SimulatedEtcd;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One incarnation: the production member and node, wired to the simulated world. */
public final class Life {
  private static final long RETIREMENT_CHECK_MILLIS = 200;
  private static final Capacity UNWATCHED = new Capacity(1, 1, 1);

  private final Cluster cluster;
  private final Server server;
  private final Incarnation id;
  private final Timers timers;
  private final List<Pool> pools;
  private final Runnable onLost;
  private final Tracer tracer;
  private final Diary diary;
  private final Watch watch;
  private final Inbox inbox;
  private final Member member;
  private final @Nullable EtcdMember onEtcd;
  private final Node node;
  private boolean stopped;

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
    Watching watching = cluster.watching();
    diary = new Diary(self, stage.time(), () -> watch().events());
    boolean recording = watching != null && watching.records(server.member());
    Capacity capacity = watching == null ? UNWATCHED : watching.capacity();
    watch =
        new Watch(
            new Watch.Subject(
                server.member(), self, plan.members(), plan.databases(), recording, capacity),
            timers,
            diary::clockMicros);
    Recorder recorder = watch.recorder();
    member =
        new Member(
            server.member(),
            plan.members(),
            self,
            watch.stamper().network(cluster.network().from(server)),
            timers,
            plan.timing(),
            recorder.consensusObserver(narrator));
    onEtcd = cluster.etcd().map(etcd -> join(etcd, narrator)).orElse(null);
    node =
        new Node(
            registers(),
            onEtcd == null ? member.detector() : onEtcd.detector(),
            onEtcd == null ? member.peers() : onEtcd.peers(),
            pools.stream().map(tracer::database).map(recorder::database).toList(),
            timers,
            stage.dice(),
            plan.settings(),
            recorder.observer(tracer.observer(narrator)));
    inbox = watch.stamper().inbox(watching == null ? member : new Noted());
    if (watching != null) {
      watching.diaries().add(diary);
    }
  }

  public Incarnation id() {
    return id;
  }

  public Registers registers() {
    return onEtcd == null ? member.registers() : onEtcd.registers();
  }

  /** It is never started if the registers are in etcd. */
  public Member member() {
    return member;
  }

  public Node node() {
    return node;
  }

  public Watch watch() {
    return watch;
  }

  void receive(String from, Incarnation sender, Message message, @Nullable Letter letter) {
    if (letter != null) {
      diary.expect(letter);
    }
    inbox.receive(from, sender, message);
  }

  void start() {
    cluster.stage().history().note(id, "starts");
    if (onEtcd == null) {
      watch.start(member.registers(), member.detector(), member.peers(), node, node::isReady);
      member.start();
    } else {
      onEtcd.start();
    }
    node.start();
    timers.every(
        RETIREMENT_CHECK_MILLIS,
        () -> {
          if (registers().isRetired(id)) {
            onLost.run();
          }
        });
  }

  void stop() {
    node.stop();
    if (onEtcd == null) {
      member.leave();
    } else {
      onEtcd.leave();
    }
    timers.stop();
    stopped = true;
  }

  void call(Operation operation, Order order, Consumer<Result> answer) {
    Work work = tracer.work(new Teller(cluster, server.machine(), pools, order));
    Consumer<Result> done = tracer.results(order.request(), answer);
    watch.recorder().call(operation, node, order.request(), work, done);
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
                watch.recorder().branches(attempt, tracer.branches(attempt, commit.branches())),
                tracer.verdicts(attempt, tell));
          } else {
            transaction.end();
            done.run();
          }
        };
    new Teller(cluster, server.machine(), pools, order).transact(attempt, finish);
  }

  private void report(Attempt attempt, Verdict verdict) {
    cluster.stage().history().note(id, "tells its caller that %s ended in %s", attempt, verdict);
    cluster
        .stage()
        .tally()
        .count(verdict == Verdict.COMMIT ? RarePath.PLAIN_COMMIT : RarePath.PLAIN_ABORT);
    cluster.ledger().reported(attempt, verdict);
  }

  private EtcdMember join(SimulatedEtcd etcd, Narrator narrator) {
    var settings =
        new FleetSettings(Keys.of("/", "bank"), server.member(), SimulatedEtcd.LEASE_SECONDS);
    Store store = etcd.from(server.machine(), settings.callMillis());
    return new EtcdMember(id, settings, store, timers, new FromEtcd(), narrator, Stamps.NONE);
  }

  private final class FromEtcd implements Inputs {
    @Override
    public void whileAlive(Runnable input) {
      server
          .machine()
          .input(
              () -> {
                if (!stopped) {
                  input.run();
                }
              });
    }

    @Override
    public void lose(String why) {
      cluster.stage().history().note(id, "%s", why);
      timers.after(0, onLost);
    }
  }

  /** Tells the diary of each message at the moment when it reaches the member. */
  private final class Noted implements Inbox {
    @Override
    public void receive(String from, Incarnation sender, Message message) {
      diary.receive();
      member.receive(from, sender, message);
    }

    @Override
    public void disconnected(String from) {
      member.disconnected(from);
    }
  }
}
