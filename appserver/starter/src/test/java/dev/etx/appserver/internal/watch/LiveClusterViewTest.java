package dev.etx.appserver.internal.watch;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.appserver.internal.server.Gate;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import dev.etx.appserver.internal.watch.report.ClusterReport;
import dev.etx.appserver.internal.watch.report.MemberReport;
import dev.etx.appserver.internal.watch.report.MemberReport.Belief;
import dev.etx.appserver.internal.watch.report.RequestTotals;
import dev.etx.appserver.internal.watch.report.RequestTotals.Ending;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Members a and b run, and c never does. */
class LiveClusterViewTest {
  private static final Workspace WORKSPACE = Workspace.temporary();
  private static Application a;
  private static Application b;

  @BeforeAll
  static void start() {
    String members =
        Stream.of("a", "b", "c")
            .map(name -> name + "=" + Workspace.HOST + ":" + WORKSPACE.reservePort())
            .collect(Collectors.joining(","));
    Application.Builder builder =
        Application.on(EAST, WEST)
            .with("etx.members", members)
            .with("etx.secret", Workspace.secret())
            .with("etx.admin-token", Workspace.secret())
            .with("etx.failure-timeout", "1m");
    a = builder.with("etx.member", "a").start();
    b = builder.with("etx.member", "b").start().awaitReady();
    a.awaitReady();
  }

  @AfterAll
  static void stop() {
    ClusterView view = view(a);
    a.close();
    b.close();
    WORKSPACE.close();
    assertThatThrownBy(() -> view.report(false)).isInstanceOf(ViewUnavailableException.class);
  }

  @Test
  void feedShowsARequestAndThenItsReplayElsewhere() {
    String key = "<b>été</b>";
    Runnable both = () -> List.of(EAST, WEST).forEach(database -> a.mark(database, "watched"));
    a.once().execute(key, both);
    b.once().execute(key, both);

    Await.until(
        "both answers are in the feed",
        () -> story(key).containsAll(List.of("a ANSWERED", "b REPLAYED")));

    assertThat(story(key))
        .containsSubsequence(
            "a RECEIVED",
            "a STARTED",
            "a SQL",
            "a SQL",
            "a COMPUTED",
            "a PREPARE",
            "a PREPARE",
            "a VOTE",
            "a VOTE",
            "a PROPOSED",
            "a DECIDED",
            "a COMMIT",
            "a COMMIT",
            "a ACK",
            "a ACK",
            "a ANSWERED")
        .containsSubsequence("a COMMIT", "b FOUND", "b REPLAYED");
    List<MemberReport> members = bothReports().members();
    assertThat(members.get(0).totals().requests().get(Ending.COMMITTED)).isPositive();
    RequestTotals totals = members.get(1).totals();
    assertThat(totals.requests()).containsEntry(Ending.REPLAYED, 1L);
    assertThat(totals.latency()).containsOnly(0L, 1L).containsOnlyOnce(1L);
  }

  @Test
  void reportAndSnapshotShowWorkInFlightAndNameTheAbsentMember() {
    var gate = new Gate();
    var running = Gate.beside(() -> a.once().execute("held", gate::pass));
    gate.awaitArrival();
    ClusterReport report;
    ClusterSnapshot snapshot;
    try {
      report = bothReports();
      snapshot = until(() -> view(b).snapshot(), taken -> taken.members().size() == 2);
    } finally {
      gate.open();
    }
    running.join();

    MemberReport owner = report.members().get(0);
    assertThat(report.silent()).containsExactly("c");
    assertThat(owner.peers())
        .extracting(MemberReport.Peer::belief)
        .containsExactly(Belief.TRUSTED, Belief.SUSPECTED);
    assertThat(owner.databases()).isEqualTo(Map.of("east", true, "west", true));
    assertThat(owner.history()).isNotEmpty();
    assertThat(snapshot.missing()).extracting(ClusterSnapshot.Missing::member).containsExactly("c");
    assertThat(snapshot.channels()).hasSize(2).allMatch(channel -> channel.received() > 0);
    ClusterSnapshot.MemberState cut = snapshot.members().get(0);
    assertThat(cut.registers())
        .extracting(ClusterSnapshot.Register::value)
        .contains(owner.attempts().get(0).attempt().toString());
    for (MemberReport seen : List.of(owner, cut.report())) {
      assertThat(seen.attempts())
          .extracting(open -> open.key() + " " + open.phase())
          .containsExactly("held COMPUTING");
    }
  }

  /** On a busy machine a member may miss the time limit, which is no fault. */
  private static ClusterReport bothReports() {
    return until(() -> view(b).report(true), report -> report.members().size() == 2);
  }

  private static <T> T until(Supplier<T> ask, Predicate<T> isWhole) {
    var last = new AtomicReference<T>();
    Await.until(
        "both members answer",
        () -> {
          last.set(ask.get());
          return isWhole.test(last.get());
        });
    return last.get();
  }

  private static List<String> story(String key) {
    List<Event> events =
        view(b).feed(null, 10_000, 100).items().stream()
            .filter(Event.class::isInstance)
            .map(Event.class::cast)
            .toList();
    List<UUID> ids =
        events.stream().filter(event -> key.equals(event.key())).map(Event::request).toList();
    return events.stream()
        .filter(event -> ids.contains(event.request()))
        .map(event -> event.member() + " " + event.kind())
        .toList();
  }

  private static ClusterView view(Application application) {
    return application.bean(ClusterView.class);
  }
}
