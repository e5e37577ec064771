package dev.etx.verification.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Outcome;
import dev.etx.appserver.internal.model.Result;
import dev.etx.appserver.internal.protocol.Settings;
import dev.etx.appserver.internal.watch.record.Operation;
import dev.etx.consensus.internal.member.Timing;
import dev.etx.verification.internal.simulation.database.DatabaseServer;
import dev.etx.verification.internal.simulation.database.Product;
import dev.etx.verification.internal.simulation.database.Statement;
import dev.etx.verification.internal.simulation.database.Verb;
import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.engine.Stage;
import dev.etx.verification.internal.simulation.server.Cluster;
import dev.etx.verification.internal.simulation.server.Order;
import dev.etx.verification.internal.simulation.server.Plan;
import dev.etx.verification.internal.simulation.server.Server;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * A cluster with the default settings and no faults but those that a test stages. Every safety
 * check of the simulation watches it throughout.
 */
final class Scene {
  static final long FOREVER = 1_000_000_000;

  /** Writes to both databases. Its home is east. */
  static final Order TRANSFER =
      Order.of(
          "transfer",
          "east",
          List.of(new Order.Row("east", 1), new Order.Row("west", 1)),
          List.of(Order.Mood.COMMIT));

  /** The same key, for work in east alone. */
  static final Order HOME_ONLY =
      Order.of("transfer", "east", List.of(new Order.Row("east", 1)), List.of(Order.Mood.COMMIT));

  final Stage stage = new Stage(1, true);
  final Cluster cluster;
  final DatabaseServer east;
  final DatabaseServer west;
  private final List<Trap> traps = new ArrayList<>();

  Scene(int members, Product product) {
    this(members, product, Plan.LONG_RETENTION_MILLIS);
  }

  Scene(int members, Product product, long retentionMillis) {
    this(members, product, retentionMillis, cluster -> {});
  }

  private Scene(int members, Product product, long retentionMillis, Consumer<Cluster> setUp) {
    Settings usual = Settings.DEFAULT;
    var settings =
        new Settings(
            usual.onePhase(),
            usual.waitMillis(),
            retentionMillis,
            retentionMillis / 2,
            usual.maxOpenAttempts(),
            usual.sweepMillis(),
            usual.settleAfterMillis(),
            usual.overdueMillis(),
            usual.undecidedMillis(),
            usual.fenceAfterMillis());
    var plan = new Plan(members, List.of(product, product), settings, Timing.DEFAULT, 2000, 30_000);
    cluster = new Cluster(stage, plan, null);
    setUp.accept(cluster);
    east = cluster.databases().get(0);
    west = cluster.databases().get(1);
    stage.history().name(TRANSFER.request().id(), "transfer");
    cluster.wire().onSend(this::spring);
    for (String member : plan.members()) {
      cluster.start(member);
      pass(330); // Servers' timers do not fire in step.
    }
    pass(500);
  }

  static Scene onEtcd(int servers) {
    return new Scene(servers, Product.POSTGRESQL, Plan.LONG_RETENTION_MILLIS, Cluster::useEtcd);
  }

  Server server(String member) {
    return cluster.processes(member).get(0);
  }

  /** Sends the transfer, or a question about it, to one server. */
  Future<Result> send(String member, Operation operation) {
    return send(member, operation, TRANSFER);
  }

  Future<Result> send(String member, Operation operation, Order order) {
    var result = new CompletableFuture<Result>();
    server(member).call(operation, order, result::complete);
    return result;
  }

  Result await(Future<Result> result) {
    until(result::isDone);
    return ((CompletableFuture<Result>) result).join();
  }

  Outcome outcome(Future<Result> future) {
    Result result = await(future);
    assertThat(result).as(this::history).isInstanceOf(Result.Final.class);
    return ((Result.Final) result).answer().outcome();
  }

  /** Holds up the next such statement to each of these databases, until it is released. */
  void hold(Verb verb, DatabaseServer... databases) {
    for (DatabaseServer database : databases) {
      traps.add(new Trap(verb, database.name()));
    }
  }

  void untilHeld() {
    until(traps::isEmpty);
  }

  void release() {
    cluster.wire().stalled().forEach(Statement::release);
  }

  void release(DatabaseServer database) {
    cluster.wire().stalled().stream()
        .filter(statement -> statement.database().equals(database.name()))
        .forEach(Statement::release);
  }

  /** Starts the transfer at a, and stops when a has decided and these commits are held up. */
  Future<Result> decideAndHoldCommits(DatabaseServer... databases) {
    hold(Verb.COMMIT, databases);
    Future<Result> result = send("a", Operation.EXECUTE);
    untilHeld();
    pass(10);
    return result;
  }

  /** Starts the transfer at a, and freezes a when both branches are prepared and it has no idea. */
  Future<Result> prepareAndFreeze() {
    Future<Result> result = send("a", Operation.EXECUTE);
    until(() -> !east.prepared().isEmpty() && !west.prepared().isEmpty());
    server("a").machine().pause();
    return result;
  }

  Attempt preparedIn(DatabaseServer database) {
    assertThat(database.prepared()).hasSize(1);
    return database.prepared().get(0);
  }

  /** The databases in which the transfer has taken effect, once for each time. */
  List<String> effects() {
    return cluster.ledger().effects(TRANSFER.request().id());
  }

  long count(RarePath path) {
    return stage.tally().of(path);
  }

  void pass(long millis) {
    stage.time().runFor(millis);
  }

  void until(BooleanSupplier condition) {
    assertThat(stage.time().runUntil(condition, 60_000)).as(this::history).isTrue();
  }

  /** Fails unless every branch, lock, register and attempt goes away. */
  void drainsCompletely() {
    new Leftovers(cluster).awaitNone();
  }

  private void spring(Statement statement) {
    if (traps.remove(new Trap(statement.verb(), statement.database()))) {
      statement.stall(FOREVER);
    }
  }

  private String history() {
    return String.join("\n", stage.history().lines());
  }

  private record Trap(Verb verb, String database) {}
}
