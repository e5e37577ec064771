package dev.etx.verification.internal.simulation.server;

import dev.etx.appserver.internal.port.Database;
import dev.etx.appserver.internal.protocol.Recovery;
import dev.etx.appserver.internal.trace.TraceLog;
import dev.etx.appserver.internal.trace.Tracer;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.verification.internal.simulation.check.Answers;
import dev.etx.verification.internal.simulation.check.Decisions;
import dev.etx.verification.internal.simulation.check.Ledger;
import dev.etx.verification.internal.simulation.database.DatabaseServer;
import dev.etx.verification.internal.simulation.database.Pool;
import dev.etx.verification.internal.simulation.database.Wire;
import dev.etx.verification.internal.simulation.engine.Machine;
import dev.etx.verification.internal.simulation.engine.Stage;
import dev.etx.verification.internal.simulation.etcd.SimulatedEtcd;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The servers and databases of one run, what connects them, and the checks that watch them. */
public final class Cluster {
  private final Stage stage;
  private final Plan plan;
  private final @Nullable TraceLog trace;
  private final Ledger ledger;
  private final Answers answers;
  private final Decisions decisions = new Decisions();
  private final Wire wire;
  private final PeerNetwork network;
  private final List<DatabaseServer> databases = new ArrayList<>();

  /** Each member's live processes: usually one. */
  private final List<List<Server>> processes = new ArrayList<>();

  private final Map<String, Integer> births = new HashMap<>();

  private final List<Runnable> stuckHandlers = new ArrayList<>();
  private @Nullable Watching watching;
  private @Nullable SimulatedEtcd etcd;

  /** Has no server until one is started. All of them write to the one trace, if there is one. */
  public Cluster(Stage stage, Plan plan, @Nullable TraceLog trace) {
    this.trace = trace;
    this.stage = stage;
    this.plan = plan;
    ledger = new Ledger(stage.tally(), plan.settings().retentionMillis());
    answers = new Answers(ledger);
    wire = new Wire(stage, plan.sqlTimeoutMillis());
    for (String name : plan.databases()) {
      var product = plan.products().get(databases.size());
      databases.add(new DatabaseServer(stage, name, product, plan.lockTimeoutMillis(), ledger));
    }
    plan.members().forEach(member -> processes.add(new ArrayList<>()));
    network = new PeerNetwork(this, stage, plan.members());
  }

  /** Gives the servers an admin token. Must be called before any is started. */
  public void watch(Watching how) {
    watching = how;
  }

  /** Keeps the registers in etcd. Must be called before any server is started. */
  public void useEtcd() {
    etcd = new SimulatedEtcd(stage);
  }

  public Optional<SimulatedEtcd> etcd() {
    return Optional.ofNullable(etcd);
  }

  public Stage stage() {
    return stage;
  }

  public Plan plan() {
    return plan;
  }

  public Ledger ledger() {
    return ledger;
  }

  public Wire wire() {
    return wire;
  }

  public PeerNetwork network() {
    return network;
  }

  public List<DatabaseServer> databases() {
    return databases;
  }

  public List<Server> servers() {
    return processes.stream().flatMap(List::stream).toList();
  }

  public List<Server> processes(int memberIndex) {
    return processes.get(memberIndex);
  }

  public List<Server> processes(String member) {
    return processes(plan.members().indexOf(member));
  }

  public Optional<Server> serverOf(Incarnation incarnation) {
    return servers().stream().filter(server -> server.life().id().equals(incarnation)).findFirst();
  }

  /** Starts a process, whether or not the member already has one. */
  public Server start(String member) {
    var server = new Server(this, member);
    server.beBorn();
    processes(member).add(server);
    return server;
  }

  /** The operating system closes the process's connections, behind whatever they still carry. */
  public void kill(Server server) {
    if (end(server, "IS KILLED", stage.latencyMillis()) && etcd == null) {
      servers().forEach(peer -> network.disconnect(peer, server.member()));
    }
  }

  /** Nothing closes its connections: the databases keep them until their own probes fail. */
  public void cutPower(Server server, long keepAliveMillis) {
    end(server, "LOSES POWER", keepAliveMillis);
  }

  /** Runs {@code etx recover} in a process of its own, and returns that. */
  public Machine recover(boolean dryRun, Consumer<Recovery.Report> done) {
    var machine = new Machine(stage);
    Incarnation self = newIncarnation("recover");
    stage.history().note(self, "starts%s", dryRun ? " a dry run" : "");
    Tracer tracer = tracer(self);
    List<Database> pools = pools(machine, self, () -> {}).stream().map(tracer::database).toList();
    var observer = tracer.observer(new Narrator(this, self, true));
    new Recovery(pools, new Timers(stage.time(), machine), observer).run(dryRun, done);
    return machine;
  }

  /** Lets every handler that is stuck go on. */
  public void freeHandlers() {
    stuckHandlers.forEach(Runnable::run);
    stuckHandlers.clear();
  }

  List<Runnable> stuckHandlers() {
    return stuckHandlers;
  }

  Tracer tracer(Incarnation self) {
    return new Tracer(trace, self);
  }

  @Nullable Watching watching() {
    return watching;
  }

  Answers answers() {
    return answers;
  }

  Decisions decisions() {
    return decisions;
  }

  Incarnation newIncarnation(String member) {
    var incarnation = new Incarnation(stage.dice().nextLong());
    stage.history().name(incarnation, member + births.merge(member, 1, Integer::sum));
    return incarnation;
  }

  List<Pool> pools(Machine machine, Incarnation mark, Runnable onFenced) {
    return databases.stream().map(each -> new Pool(each, wire, machine, mark, onFenced)).toList();
  }

  private boolean end(Server server, String how, long noticeMillis) {
    boolean wasAlive = processes(server.member()).remove(server);
    if (wasAlive) {
      stage.history().note(server.life().id(), how);
      server.machine().die();
      databases.forEach(database -> database.orphan(server.machine(), noticeMillis));
    }
    return wasAlive;
  }
}
