package dev.etx.appserver.internal.boot;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.port.Observer;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.consensus.internal.register.Voters;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.observation.DefaultMeterObservationHandler;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.observation.ObservationRegistry;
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
    ObservationRegistry observations = ObservationRegistry.create();
    observations.observationConfig().observationHandler(new DefaultMeterObservationHandler(METERS));
    Observer faulty =
        new Observer() {
          @Override
          public void started(Attempt attempt) {
            STARTED.add(attempt);
            throw new IllegalStateException("an observer's own bug");
          }
        };
    app = Application.on(EAST, WEST).withBean(observations).withBean(faulty).start().awaitReady();
    app.context().getBeansOfType(MeterBinder.class).values().forEach(each -> each.bindTo(METERS));
  }

  @AfterAll
  static void stop() {
    app.close();
  }

  @Test
  void requestsAreCountedByOutcomeAndTimedByPhaseWithoutTheirKeys() {
    for (int i = 0; i < 2; i++) {
      app.once().execute("private-key", () -> app.mark(WEST, "metered"));
    }

    for (String replayed : List.of("false", "true")) {
      var requests = METERS.get("etx.request").tags("outcome", "committed", "replayed", replayed);
      assertThat(requests.timer().count()).isEqualTo(1);
    }
    for (String phase : List.of("handler", "prepare", "commit")) {
      assertThat(METERS.get("etx.phase").tag("phase", phase).timer().count()).isEqualTo(1);
    }
    assertThat(METERS.get("etx.phase.active").longTaskTimers())
        .allMatch(phase -> phase.activeTasks() == 0);
    assertThat(METERS.get("etx.attempts").functionCounter().count()).isEqualTo(1);
    assertThat(METERS.get("etx.database.up").tag("database", "west").gauge().value()).isEqualTo(1);
    assertThat(METERS.getMeters()).noneMatch(m -> m.getId().toString().contains("private-key"));
    assertThat(STARTED).hasSize(1);
  }

  @Test
  void aBranchFinishedByHandIsAnErrorAndACount(CapturedOutput output) {
    var attempt = new Attempt(UUID.randomUUID(), 7, new Voters(List.of(new Incarnation(1)), 1));
    var byHand = METERS.get("etx.finished.by.hand").tag("database", "west").functionCounter();
    assertThat(byHand.count()).isZero();

    for (Observer own : List.of(app.bean(EventLog.class), app.bean(EventCounters.class))) {
      own.finishedByHand(attempt.request(), attempt, "west");
    }

    assertThat(byHand.count()).isEqualTo(1);
    assertThat(output.getOut()).containsPattern("ERROR.*" + attempt + " in database west.*by hand");
  }
}
