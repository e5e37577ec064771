package dev.etx.etcd.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.ETransactions;
import dev.etx.appserver.internal.admin.EtxWatchAutoConfiguration;
import dev.etx.appserver.internal.boot.EtxAutoConfiguration;
import dev.etx.appserver.internal.boot.EtxDatabasesAutoConfiguration;
import dev.etx.appserver.internal.watch.ClusterView;
import dev.etx.appserver.internal.watch.ViewUnavailableException;
import dev.etx.appserver.internal.watch.feed.EventKind;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import dev.etx.appserver.internal.watch.report.MemberReport;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.DatabaseServer;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.etcd.EtcdCluster;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.Workspace;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.boot.autoconfigure.ssl.SslAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ConfigurableApplicationContext;

@Tag("full")
class ViewOnEtcdTest {
  @ImportAutoConfiguration({
    SslAutoConfiguration.class,
    DataSourceAutoConfiguration.class,
    EtxDatabasesAutoConfiguration.class,
    EtxAutoConfiguration.class,
    EtxWatchAutoConfiguration.class,
    EtcdAutoConfiguration.class
  })
  static class OnEtcd {}

  @Test
  void reportsAndTheFeedPassThroughEtcdAndASnapshotIsRefused() {
    try (EtcdCluster etcd = EtcdCluster.builder().nodes(1).start();
        DatabaseServer server = DatabaseKind.H2.start("east");
        var a = start("a", etcd, server.database("east"));
        var b = start("b", etcd, server.database("east"))) {
      ClusterView view = b.getBean(ClusterView.class);
      Await.until(
          "both are ready",
          () -> view.report(false).members().stream().filter(MemberReport::ready).count() == 2);
      execute(a);

      execute(b);

      Await.until(
          "the replay is shown",
          () -> events(view).anyMatch(event -> event.kind() == EventKind.REPLAYED));

      assertThat(events(view).map(event -> event.member() + " " + event.kind()))
          .containsSubsequence("a RECEIVED", "a COMMIT_ONE_PHASE", "b FOUND", "b REPLAYED");
      assertThat(events(view).filter(event -> event.kind() == EventKind.REPLAYED))
          .allMatch(replay -> replay.past().size() == 1 && "k".equals(replay.key()));
      assertThatThrownBy(view::snapshot)
          .isInstanceOf(ViewUnavailableException.class)
          .hasMessageContaining("etcdctl");
    }
  }

  private static void execute(ApplicationContext server) {
    server.getBean(ETransactions.class).execute("k", () -> {});
  }

  private static Stream<Event> events(ClusterView view) {
    return view.feed(null, 1000, 100).items().stream()
        .filter(Event.class::isInstance)
        .map(Event.class::cast);
  }

  private static ConfigurableApplicationContext start(
      String name, EtcdCluster etcd, TestDatabase database) {
    return new SpringApplicationBuilder(OnEtcd.class)
        .web(WebApplicationType.NONE)
        .properties(
            "etx.registers=etcd",
            "etx.member=" + name,
            "etx.etcd.endpoints=" + etcd.endpoints(),
            "etx.etcd.lease=30s",
            "etx.admin-token=" + Workspace.secret(),
            "spring.datasource.url=" + database.url(),
            "spring.datasource.username=" + database.user(),
            "spring.datasource.password=" + database.password())
        .run();
  }
}
