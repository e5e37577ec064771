package dev.etx.appserver.internal.boot;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.gateway.RequestGateway;
import dev.etx.appserver.internal.jdbc.JdbcDatabase;
import dev.etx.appserver.internal.jdbc.KnownDatabases;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.appserver.internal.server.ServerSettings;
import dev.etx.testbed.internal.process.Await;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.observation.DefaultMeterObservationHandler;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.ObservationRegistry;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class MetricsTest {
  private static final MeterRegistry METERS = new SimpleMeterRegistry();
  private static final List<Attempt> STARTED = new CopyOnWriteArrayList<>();
  private static Application app;

  @BeforeAll
  static void start() {
    METERS.config().meterFilter(new RequestTimers());
    ObservationRegistry observations = ObservationRegistry.create();
    observations.observationConfig().observationHandler(new DefaultMeterObservationHandler(METERS));
    ProtocolObserver faulty =
        new ProtocolObserver() {
          @Override
          public void started(Attempt attempt) {
            STARTED.add(attempt);
            throw new IllegalStateException("an observer's own bug");
          }
        };
    app =
        Application.on(EAST, WEST)
            .withBean(METERS)
            .withBean(observations)
            .withBean(faulty)
            .start()
            .awaitReady();
    app.context().getBeansOfType(MeterBinder.class).values().forEach(each -> each.bindTo(METERS));
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @Test
  void requestsAreCountedInSeriesThatExistedAtZeroAndTimedByPhase() {
    List<Timer> committed = List.of(committed("false"), committed("true"));
    assertThat(committed).allMatch(timer -> timer.count() == 0);

    for (int i = 0; i < 2; i++) {
      app.once().execute("counted", () -> app.mark(WEST, "metered"));
    }

    assertThat(committed).allMatch(timer -> timer.count() == 1);
    for (String phase : List.of("handler", "prepare", "commit")) {
      Timer timer = METERS.get("etx.phase").tag("phase", phase).timer();
      assertThat(timer.count()).isEqualTo(1);
      assertThat(timer.takeSnapshot().histogramCounts()).hasSize(15);
    }
    assertThat(METERS.get("etx.phase").tag("phase", "queue").timer().count()).isZero();
    assertThat(METERS.getMeters())
        .noneMatch(meter -> meter.getId().getName().matches("etx.*\\.active"));
    assertThat(METERS.get("etx.attempts").functionCounter().count()).isEqualTo(1);
    assertThat(STARTED).hasSize(1);
  }

  @Test
  void newKeysAndCallersMakeNoNewSeries() {
    RequestGateway gateway = app.bean(RequestGateway.class);
    gateway.cancel("private-caller", "private-key");
    gateway.outcome("private-caller", "private-key");
    List<Meter> before = METERS.getMeters();

    gateway.cancel("another-caller", "another-key");
    gateway.outcome("another-caller", "another-key");

    assertThat(METERS.get("etx.request").tag("operation", "cancel").timer().count()).isEqualTo(2);
    assertThat(METERS.getMeters())
        .containsExactlyInAnyOrderElementsOf(before)
        .noneMatch(meter -> meter.getId().toString().contains("private"));
  }

  @Test
  void theMembersOfAFleetShareOneSeriesOfSuspicions() {
    for (int i = 0; i < 3; i++) {
      app.bean(EventCounters.class).suspected("pod-" + i, new Incarnation(i));
    }

    assertThat(METERS.get("etx.suspicions").functionCounters())
        .singleElement()
        .satisfies(counter -> assertThat(counter.count()).isEqualTo(3));
  }

  @Test
  void theApplicationsOwnBucketsWin() {
    var own = new SimpleMeterRegistry();
    own.config().meterFilter(new RequestTimers());

    Timer timer =
        Timer.builder("etx.phase").serviceLevelObjectives(Duration.ofSeconds(7)).register(own);

    assertThat(timer.takeSnapshot().histogramCounts()).hasSize(1);
  }

  @Test
  void gaugesFollowANewIncarnation() {
    ServerSettings settings = app.bean(ServerSettings.class);
    Incarnation first = app.status().incarnation();
    try (var east =
        new JdbcDatabase(
            settings.layout(),
            settings.databases().get(0),
            new KnownDatabases(),
            new Incarnation(1),
            () -> {})) {
      east.control(Runnable::run, Runnable::run).fence(first, reply -> {});
    }
    Await.until("a new incarnation", () -> !app.status().incarnation().equals(first));
    app.awaitReady();

    // The old pools are closed and empty, so only the new ones can come to this size.
    Await.until("the new pool to fill", () -> inWest("etx.pool.connections", "state", "idle") == 3);
    assertThat(inWest("etx.pool.max.connections")).isEqualTo(3);
    assertThat(inWest("etx.database.up")).isEqualTo(1);
  }

  @Test
  void aBranchFinishedByHandIsAnErrorAndACount(CapturedOutput output) {
    var attempt = new Attempt(UUID.randomUUID(), 7, new Voters(List.of(new Incarnation(1)), 1));
    var byHand = METERS.get("etx.finished.by.hand").tag("database", "west").functionCounter();
    assertThat(byHand.count()).isZero();

    for (ProtocolObserver own : List.of(app.bean(EventLog.class), app.bean(EventCounters.class))) {
      own.finishedByHand(attempt.request(), attempt, "west");
    }

    assertThat(byHand.count()).isEqualTo(1);
    assertThat(output.getOut()).containsPattern("ERROR.*" + attempt + " in database west.*by hand");
  }

  private static Timer committed(String replayed) {
    return METERS.get("etx.request").tags("outcome", "committed", "replayed", replayed).timer();
  }

  private static double inWest(String name, String... tags) {
    return METERS.get(name).tag("database", "west").tags(tags).gauge().value();
  }
}
