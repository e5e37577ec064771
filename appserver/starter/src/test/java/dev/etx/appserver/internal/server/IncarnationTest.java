package dev.etx.appserver.internal.server;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static dev.etx.appserver.internal.boot.fixture.Servers.marks;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.TryAgainException;
import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.boot.fixture.Servers;
import dev.etx.appserver.internal.gateway.RequestGateway;
import dev.etx.appserver.internal.jdbc.DatabaseSettings;
import dev.etx.appserver.internal.jdbc.JdbcDatabase;
import dev.etx.appserver.internal.jdbc.KnownDatabases;
import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

@ExtendWith(OutputCaptureExtension.class)
class IncarnationTest {

  @Test
  void aFencedIncarnationIsReplacedAndTheDataSourcesCarryOn(CapturedOutput output) {
    try (var app = Application.on(EAST, WEST).with("etx.member", "a").start().awaitReady()) {
      Incarnation first = app.status().incarnation();
      var gate = new Gate();
      Runnable work =
          () -> {
            app.mark(EAST, "fenced");
            gate.pass();
            app.mark(WEST, "fenced");
          };
      var interrupted = Gate.beside(() -> app.once().execute("k", work));
      gate.awaitArrival();

      fence(app.bean(ServerSettings.class), first, 1);
      Await.until("a new incarnation", () -> !app.status().incarnation().equals(first));
      gate.open();

      assertThatThrownBy(interrupted::join).hasCauseInstanceOf(TryAgainException.class);
      app.awaitReady().once().execute("k", work);
      assertThat(List.of(marks(EAST, "fenced"), marks(WEST, "fenced"))).containsExactly(1, 1);
      assertThat(output.getOut())
          .contains("member a is incarnation " + first)
          .contains("member a is incarnation " + app.status().incarnation());
    }
  }

  @Test
  void anOwnerFencedAfterItsDecisionRunsNoAfterCommitCallback() {
    var gate = new Gate();
    ObservationRegistry phases =
        onEachPhase(
            phase -> {
              if (phase.equals("commit")) {
                gate.pass();
              }
            });
    try (var app = Application.on(EAST, WEST).withBean(phases).start().awaitReady()) {
      var announced = new AtomicBoolean();
      Runnable work =
          () -> {
            List.of(EAST, WEST).forEach(database -> app.mark(database, "decided"));
            TransactionSynchronizationManager.registerSynchronization(
                new TransactionSynchronization() {
                  @Override
                  public void afterCommit() {
                    announced.set(true);
                  }
                });
          };
      var decided =
          Gate.beside(() -> app.once().execute("k", () -> app.in(Propagation.REQUIRED, work)));
      gate.awaitArrival();

      fence(app.bean(ServerSettings.class), app.status().incarnation(), 2);
      gate.open();

      assertThatThrownBy(decided::join).hasCauseInstanceOf(TryAgainException.class);
      Await.until(
          "the next incarnation answers",
          () -> app.bean(RequestGateway.class).cancel("", "other") instanceof CallResult.Final);
      assertThat(app.once().execute("k", String.class, () -> "again")).isEqualTo("again");
      assertThat(List.of(marks(EAST, "decided"), marks(WEST, "decided"))).containsExactly(0, 0);
      assertThat(announced).isFalse();
    }
  }

  @Test
  void anObservationHandlerThatThrowsLosesNoStep() {
    ObservationRegistry phases =
        onEachPhase(
            phase -> {
              throw new IllegalStateException("a broken tracer");
            });
    try (var app = Application.on(EAST, WEST).withBean(phases).start().awaitReady()) {
      Runnable work = () -> List.of(EAST, WEST).forEach(database -> app.mark(database, "watched"));

      Gate.beside(() -> app.once().execute("k", work)).join();

      assertThat(List.of(marks(EAST, "watched"), marks(WEST, "watched"))).containsExactly(1, 1);
    }
  }

  @Test
  void aBugInTheStateMachineCostsOneIncarnationAndLeavesNoCallerWaiting(CapturedOutput output) {
    try (var app = Application.on(EAST).start().awaitReady()) {
      Incarnation first = app.status().incarnation();
      var answered = new AtomicBoolean();
      RunningIncarnation life = app.bean(EtxServer.class).incarnation().orElseThrow();

      life.ask(
          node -> {
            throw new AssertionError("a broken invariant");
          },
          () -> answered.set(true));

      assertThat(answered).isTrue();
      Await.until("a new incarnation", () -> !app.status().incarnation().equals(first));
      assertThat(app.once().execute("k", String.class, () -> "alive")).isEqualTo("alive");
      assertThat(output.getOut()).containsPattern("ERROR.*" + first + " ends because of a bug");
    }
  }

  @Test
  void aShutdownRefusesNewWorkAndLetsAnOpenAttemptCommit() {
    var app = Application.on(EAST, WEST).with("etx.drain-timeout", "2m").start().awaitReady();
    EtxServer host = app.bean(EtxServer.class);
    var once = app.once();
    JdbcClient west = app.jdbc(WEST);
    var gate = new Gate();
    Runnable work =
        () -> {
          gate.pass();
          west.sql("INSERT INTO mark VALUES ('drained')").update();
        };
    var open = Gate.beside(() -> once.execute("open", work));
    gate.awaitArrival();

    var closing = Gate.beside(app::close);
    Await.until("readiness drops", () -> !host.status().map(ServerStatus::ready).orElse(false));
    assertThatThrownBy(() -> once.execute("new", () -> {})).isInstanceOf(TryAgainException.class);
    gate.open();

    open.join();
    closing.join();
    assertThat(marks(WEST, "drained")).isEqualTo(1);
  }

  @Test
  void aShutdownDoesNotWaitForEverForAHandler() {
    var app = Application.on(EAST).with("etx.drain-timeout", "50ms").start();
    var gate = new Gate();
    Runnable work =
        () -> {
          app.mark(EAST, "stuck");
          gate.pass();
        };
    var stuck = Gate.beside(() -> app.once().execute("k", work));
    gate.awaitArrival();

    Gate.beside(app::close).join();
    gate.open();

    assertThatThrownBy(stuck::join).hasCauseInstanceOf(TryAgainException.class);
    assertThat(marks(EAST, "stuck")).isZero();
  }

  @Test
  void aDatabaseThatIsDownDelaysReadinessAndIsPickedUp() {
    try (DatabaseServer server = DatabaseKind.H2.start("late")) {
      TestDatabase late = Servers.withMarks(server.database("late"));
      server.kill();
      try (var app = Application.on(EAST, late).start()) {
        assertThat(app.isReady()).isFalse();
        assertThat(app.healthDetails().get("databases").toString()).contains("late=down");
        assertThatThrownBy(() -> app.once().execute("k", () -> app.mark(late, "late")))
            .isInstanceOf(TryAgainException.class)
            .hasMessageContaining("down");

        server.restart();

        app.awaitReady().once().execute("k", () -> app.mark(late, "late"));
        assertThat(marks(late, "late")).isEqualTo(1);
      }
    }
  }

  private static ObservationRegistry onEachPhase(Consumer<String> action) {
    var registry = ObservationRegistry.create();
    registry
        .observationConfig()
        .observationHandler(
            new ObservationHandler<>() {
              @Override
              public boolean supportsContext(Observation.Context context) {
                return "etx.phase".equals(context.getName());
              }

              @Override
              public void onStart(Observation.Context context) {
                action.accept(context.getContextualName());
              }
            });
    return registry;
  }

  private static void fence(ServerSettings settings, Incarnation victim, int databases) {
    for (DatabaseSettings database : settings.databases().subList(0, databases)) {
      try (var other =
          new JdbcDatabase(
              settings.layout(), database, new KnownDatabases(), new Incarnation(1), () -> {})) {
        other
            .control(Runnable::run, Runnable::run)
            .fence(victim, reply -> assertThat(reply.isOk()).isTrue());
      }
    }
  }
}
