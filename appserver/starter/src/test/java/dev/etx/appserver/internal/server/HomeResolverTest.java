package dev.etx.appserver.internal.server;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static dev.etx.appserver.internal.boot.fixture.Servers.marks;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.HomeResolver;
import dev.etx.TryAgainException;
import dev.etx.appserver.internal.attempt.RequestHandler;
import dev.etx.appserver.internal.attempt.RequestHandler.Handled;
import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.gateway.RequestGateway;
import dev.etx.appserver.internal.jdbc.DatabaseSetupException;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.FailureCause;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.model.RequestOutcome;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.testbed.internal.proxy.TcpProxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Phaser;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** Two servers over two shards. Each caller is named after its shard, and east is etx.home. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class HomeResolverTest {
  private static final FinalAnswer DONE =
      new FinalAnswer(RequestOutcome.COMMITTED, Bytes.of((byte) 7));
  private static final CallResult FIRST = new CallResult.Final(DONE, false);
  private static final CallResult REPLAY = new CallResult.Final(DONE, true);
  private static final String ONE_PHASE = "";
  private static final int POOL_SIZE = 3;

  private final Workspace workspace = Workspace.temporary();
  private final TcpProxy toEast = TcpProxy.to(EAST.server().port());
  private final String cluster = UUID.randomUUID().toString();
  private final String members =
      "a=%1$s:%2$d,b=%1$s:%3$d"
          .formatted(Workspace.HOST, workspace.reservePort(), workspace.reservePort());
  private final Map<String, String> moved = new ConcurrentHashMap<>();
  private final AtomicInteger commitsProposed = new AtomicInteger();
  private final Application a = member("a").withBean(new Shards()).start();
  private final Application b = member("b").withBean(new Shards()).start();
  private String key = "";

  private final class Shards implements HomeResolver, ProtocolObserver {
    @Override
    public String home(String caller, String key) {
      return moved.getOrDefault(key, caller);
    }

    @Override
    public Optional<String> applicationHome(String key) {
      if (key.startsWith("later/")) {
        throw new TryAgainException("the directory is away");
      }
      return key.contains("/") ? Optional.of(key.split("/", -1)[0]) : Optional.empty();
    }

    @Override
    public void proposing(Attempt attempt, Verdict verdict) {
      commitsProposed.addAndGet(verdict == Verdict.COMMIT ? 1 : 0);
    }
  }

  @BeforeEach
  void newKey() {
    key = UUID.randomUUID().toString();
    commitsProposed.set(0);
    toEast.heal();
    for (Application server : List.of(a, b)) {
      Await.until("both shards are up", () -> !server.status().databases().containsValue(false));
      server.awaitReady();
    }
  }

  @AfterAll
  void stop() {
    try (workspace;
        toEast;
        a;
        b) {
      toEast.heal();
    }
  }

  @Test
  void requestInItsOwnShardPreparesNothingAndLeavesNothingElsewhere() {
    assertThat(execute(a, "west", WEST)).isEqualTo(FIRST);

    assertThat(commitsProposed).hasValue(0);
    assertThat(participants(WEST, key)).containsExactly(ONE_PHASE);
    assertThat(participants(EAST, key)).isEmpty();
    assertThat(marks(WEST, key)).isEqualTo(1);
  }

  @Test
  void anotherServerReplaysReadsAndCannotCancelIt() {
    execute(a, "west", WEST);

    assertThat(execute(b, "west", WEST)).isEqualTo(REPLAY);
    assertThat(gateway(b).outcome("west", key)).isEqualTo(REPLAY);
    assertThat(gateway(b).cancel("west", key)).isEqualTo(REPLAY);
    assertThat(gateway(b).outcome("east", key)).isEqualTo(new CallResult.NotFound());
    assertThat(marks(WEST, key)).isEqualTo(1);
  }

  @Test
  void cancelOnOneServerStopsTheRequestOnAnother() {
    assertThat(gateway(b).cancel("west", key))
        .isEqualTo(new CallResult.Final(FinalAnswer.CANCELLED, false));

    assertThat(execute(a, "west", WEST))
        .isEqualTo(new CallResult.Final(FinalAnswer.CANCELLED, true));
    assertThat(marks(WEST, key)).isZero();
    assertThat(participants(EAST, key)).isEmpty();
  }

  @Test
  void requestAcrossShardsCommitsInBothAndKeepsItsAnswerAtHome() {
    assertThat(execute(a, "west", EAST, WEST)).isEqualTo(FIRST);
    assertThat(execute(b, "west", EAST, WEST)).isEqualTo(REPLAY);

    assertThat(commitsProposed).hasValue(1);
    assertThat(participants(WEST, key)).containsExactly("west,east");
    assertThat(participants(EAST, key)).isEmpty();
    assertThat(List.of(marks(EAST, key), marks(WEST, key))).containsOnly(1);
  }

  @Test
  void dataMayMoveToAnotherShardWhileTheHomeStays() {
    execute(a, "west", WEST);
    assertThat(execute(b, "west", EAST)).isEqualTo(REPLAY);
    assertThat(marks(EAST, key)).isZero();

    key = UUID.randomUUID().toString();
    assertThat(execute(b, "west", EAST)).isEqualTo(FIRST);
    assertThat(participants(WEST, key)).containsExactly("west,east");
  }

  @Test
  void retryAtAWrongHomeStillMeetsTheReceiptIfItsWorkGoesToTheSameShard() {
    execute(a, "west", WEST);
    moved.put(key, "east");

    assertThat(execute(b, "west", WEST)).isEqualTo(REPLAY);
    assertThat(marks(WEST, key)).isEqualTo(1);
  }

  @Test
  void applicationsOwnKeysHaveEtxHomeUnlessTheResolverSaysOtherwise() {
    a.once().execute(key, () -> a.mark(EAST, key));
    a.once().execute("west/" + key, () -> a.mark(WEST, key));
    b.once().execute("west/" + key, () -> b.mark(WEST, key));

    assertThat(participants(EAST, key)).containsExactly(ONE_PHASE);
    assertThat(participants(WEST, "west/" + key)).containsExactly(ONE_PHASE);
    assertThat(marks(WEST, key)).isEqualTo(1);
  }

  @Test
  void keyWithoutAHomeRunsNothing() {
    Runnable work = () -> a.mark(EAST, key);

    assertThatThrownBy(() -> a.once().execute("north/" + key, work))
        .isInstanceOf(IllegalStateException.class)
        .hasMessageContaining("one of [east, west]")
        .hasMessageNotContaining("north");
    assertThatThrownBy(() -> a.once().execute("later/" + key, work))
        .isInstanceOf(TryAgainException.class);
    assertThat(marks(EAST, key)).isZero();
  }

  @Test
  void shardThatIsDownLeavesTheServerReadyAndOtherTenantsServed() {
    toEast.cut();
    Await.until("east is down", () -> a.status().databases().containsValue(false));

    assertThat(a.isReady()).isTrue();
    assertThat(execute(a, "west", WEST)).isEqualTo(FIRST);
    assertThat(execute(b, "west", WEST)).isEqualTo(REPLAY);
    assertThat(execute(a, "east", EAST))
        .isEqualTo(
            CallResult.Unavailable.after(FailureCause.of(FailureKind.DATABASE_DOWN).in("east")));

    toEast.heal();
    Await.until("east serves again", () -> execute(a, "east", EAST).equals(FIRST));
    Await.until("through b too", () -> execute(b, "east", EAST).equals(REPLAY));
  }

  @Test
  void requestsStuckInOneShardTakeNoTurnOrConnectionFromOtherTenants() {
    List<Gate> gates = Stream.generate(Gate::new).limit(POOL_SIZE).toList();
    List<CompletableFuture<Void>> stuck =
        gates.stream().map(gate -> Gate.beside(() -> stickInEast(gate))).toList();
    try {
      gates.forEach(Gate::awaitArrival);

      assertThat(execute(a, "west", WEST, EAST)).isEqualTo(FIRST);
    } finally {
      gates.forEach(Gate::open);
      stuck.forEach(CompletableFuture::join);
    }
  }

  @Test
  void handlersThatFillBothHomesAndThenCrossNeverWaitForEachOthersConnections() {
    var allHoldTheirHome = new Phaser(2 * POOL_SIZE);
    var runs = new AtomicInteger();
    List<CompletableFuture<Void>> requests = new ArrayList<>();
    for (int i = 0; i < 2 * POOL_SIZE; i++) {
      List<TestDatabase> route = i % 2 == 0 ? List.of(EAST, WEST) : List.of(WEST, EAST);
      String own = route.get(0).name() + "/" + key + i;
      Runnable work =
          () -> {
            a.mark(route.get(0), key);
            if (runs.incrementAndGet() <= 2 * POOL_SIZE) {
              allHoldTheirHome.arriveAndAwaitAdvance();
            }
            a.mark(route.get(1), key);
          };
      requests.add(Gate.beside(() -> a.once().execute(own, work)));
    }
    requests.forEach(CompletableFuture::join);

    assertThat(List.of(marks(EAST, key), marks(WEST, key))).containsOnly(2 * POOL_SIZE);
  }

  @Test
  void handlerThatHoldsARowAndLeavesHomeGivesWayToVisitorsThatHoldEveryTurnAndWantThatRow() {
    a.mark(EAST, key);
    Runnable lockRow =
        () -> a.jdbc(EAST).sql("UPDATE mark SET name = name WHERE name = ?").param(key).update();
    var holdsRow = new Gate();
    Runnable local =
        () -> {
          lockRow.run();
          holdsRow.pass();
          a.mark(WEST, key);
        };
    var visits = new AtomicInteger();
    Runnable visitor =
        () -> {
          a.mark(EAST, "visitor");
          visits.incrementAndGet();
          lockRow.run();
          a.mark(WEST, key);
        };
    List<CompletableFuture<Void>> requests = new ArrayList<>();
    try {
      requests.add(Gate.beside(() -> a.once().execute("east/" + key, local)));
      holdsRow.awaitArrival();
      for (int i = 0; i < POOL_SIZE; i++) {
        String own = "west/" + key + i;
        requests.add(Gate.beside(() -> a.once().execute(own, visitor)));
      }
      Await.until("visitors hold every shared turn", () -> visits.get() >= POOL_SIZE);
    } finally {
      holdsRow.open();
    }
    requests.forEach(CompletableFuture::join);

    assertThat(visits).as("runs of the visitors").hasValue(POOL_SIZE);
    assertThat(marks(WEST, key)).isEqualTo(POOL_SIZE + 1);
  }

  @Test
  void serverWithoutTheResolverDoesNotStart() {
    assertThatThrownBy(() -> Application.on(EAST, WEST).with("etx.cluster", cluster).start())
        .rootCause()
        .isInstanceOf(DatabaseSetupException.class)
        .hasMessageContaining("has no HomeResolver");
  }

  private void stickInEast(Gate gate) {
    a.once()
        .execute(
            UUID.randomUUID().toString(),
            () -> {
              a.mark(EAST, "stuck");
              gate.pass();
            });
  }

  private CallResult execute(Application server, String caller, TestDatabase... touched) {
    RequestHandler handler =
        new RequestHandler() {
          @Override
          public String name() {
            return "test";
          }

          @Override
          public Handled run() {
            Stream.of(touched).forEach(database -> server.mark(database, key));
            return new Handled.Commit(DONE.payload());
          }

          @Override
          public Bytes failure(Throwable cause) {
            return Bytes.EMPTY;
          }
        };
    return gateway(server).execute(caller, key, Bytes.EMPTY, false, handler);
  }

  private static RequestGateway gateway(Application server) {
    return server.bean(RequestGateway.class);
  }

  /** Of each receipt that holds the key, which only a home's does. */
  private static List<String> participants(TestDatabase database, String key) {
    return database.query(
        "SELECT participants FROM etx_receipt WHERE request_key = '%s'".formatted(key));
  }

  private Application.Builder member(String name) {
    return Application.on(EAST, WEST)
        .with("etx.cluster", cluster)
        .with("etx.databases.east.url", EAST.urlThrough(toEast.port()))
        .with("etx.members", members)
        .with("etx.member", name)
        .with("etx.secret", cluster)
        .with("etx.lock-timeout", "20s")
        .with("etx.failure-timeout", "1m");
  }
}
