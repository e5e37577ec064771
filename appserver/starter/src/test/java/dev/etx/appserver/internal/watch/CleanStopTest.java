package dev.etx.appserver.internal.watch;

import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.watch.feed.EventKind;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class CleanStopTest {
  @Test
  void aServerThatStopsIsNoSuspectInTheLogTheMetersTheFeedOrTheReport(CapturedOutput log) {
    try (Workspace workspace = Workspace.temporary()) {
      String members =
          "stays=%1$s:%2$d,stops=%1$s:%3$d"
              .formatted(Workspace.HOST, workspace.reservePort(), workspace.reservePort());
      Application.Builder builder =
          Application.on(WEST)
              .with("etx.members", members)
              .with("etx.secret", Workspace.secret())
              .with("etx.admin-token", Workspace.secret())
              .with("etx.failure-timeout", "1m")
              .with("logging.level.dev.etx.events", "info");
      try (Application stays = builder.with("etx.member", "stays").start()) {
        try (Application stops = builder.with("etx.member", "stops").start()) {
          stops.awaitReady();
          stays.awaitReady();
        }
        Await.until("the majority is lost", () -> !stays.isReady());

        assertThat(log)
            .containsPattern("INFO.*member stops \\(incarnation \\w+\\) has left")
            .doesNotContain("suspects member stops");
        var meters = new SimpleMeterRegistry();
        stays.context().getBeansOfType(MeterBinder.class).values().forEach(m -> m.bindTo(meters));
        assertThat(meters.get("etx.suspicions").tag("member", "stops").functionCounter().count())
            .isZero();
        ClusterView view = stays.bean(ClusterView.class);
        Await.until("the feed has an event", () -> !kinds(view).isEmpty());
        assertThat(kinds(view)).containsOnly(EventKind.TRUSTED);
        assertThat(view.report(false).silent()).containsExactly("stops");
        assertThat(view.report(false).members().get(0).peers()).isEmpty();
      }
    }
  }

  /** Without the gap that stands for events which the stopped server took with it. */
  private static List<EventKind> kinds(ClusterView view) {
    return view.feed(null, 100, 100).items().stream()
        .filter(Event.class::isInstance)
        .map(item -> ((Event) item).kind())
        .toList();
  }
}
