package dev.etx.appserver.internal.admin;

import dev.etx.appserver.internal.admin.json.AdminJsonWriter;
import dev.etx.appserver.internal.admin.json.ClusterStatus;
import dev.etx.appserver.internal.admin.json.EventPageJson;
import dev.etx.appserver.internal.admin.json.MemberNames;
import dev.etx.appserver.internal.admin.json.RequestHistories;
import dev.etx.appserver.internal.admin.json.SnapshotJson;
import dev.etx.appserver.internal.admin.json.TrafficJson;
import dev.etx.appserver.internal.spi.ServerDescription;
import dev.etx.appserver.internal.watch.ClusterView;
import dev.etx.appserver.internal.watch.ViewUnavailableException;
import dev.etx.appserver.internal.watch.feed.FeedItem;
import dev.etx.appserver.internal.watch.report.ClusterReport;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;

/**
 * The routes that answer with JSON. None waits for news, and only a few calls run at once, so
 * watchers cannot use up the threads that serve requests.
 */
final class AdminRoutes {
  private static final int PAGE_EVENTS = 4096;

  /** What the dashboard polls. Its routes are its own, and may change with it. */
  private record Overview(ClusterStatus status, List<TrafficJson> traffic) {}

  private final Supplier<ClusterView> view;
  private final ServerDescription server;
  private final int maxCalls;
  private final Semaphore calls;
  private final MemberNames names = new MemberNames();
  private final Map<String, Function<QueryParameters, Object>> routes =
      Map.of(
          AdminFilter.ADMIN + "/status", query -> status(),
          AdminFilter.ADMIN + "/events", this::events,
          AdminFilter.ADMIN + "/snapshot", query -> snapshot(),
          AdminFilter.DASHBOARD + "/overview", this::overview,
          AdminFilter.DASHBOARD + "/stories", this::stories);

  AdminRoutes(Supplier<ClusterView> view, ServerDescription server, int maxCalls) {
    this.view = view;
    this.server = server;
    this.maxCalls = maxCalls;
    calls = new Semaphore(maxCalls);
  }

  void serve(String path, QueryParameters query, HttpServletResponse response) throws IOException {
    Function<QueryParameters, Object> route = routes.get(path);
    if (route == null) {
      AdminProblem.NO_ROUTE
          .answer("There are /etx/dashboard, and status, events and snapshot under /etx/admin/.")
          .send(response);
    } else if (!calls.tryAcquire()) {
      unavailable("This server is answering " + maxCalls + " admin calls already.").send(response);
    } else {
      try {
        // Sending counts too: a watcher that reads slowly holds its thread.
        answer(route, query).send(response);
      } finally {
        calls.release();
      }
    }
  }

  private static AdminResponse answer(
      Function<QueryParameters, Object> route, QueryParameters query) {
    try {
      return AdminResponse.of(
          200, MediaType.APPLICATION_JSON_VALUE, AdminJsonWriter.write(route.apply(query)));
    } catch (IllegalArgumentException e) {
      return AdminProblem.MALFORMED_PARAMETER.answer(String.valueOf(e.getMessage()));
    } catch (ViewUnavailableException e) {
      return unavailable(String.valueOf(e.getMessage()));
    }
  }

  private static AdminResponse unavailable(String why) {
    return AdminProblem.UNAVAILABLE.answer(why).with(HttpHeaders.RETRY_AFTER, "1");
  }

  private ClusterStatus status() {
    return ClusterStatus.of(server, view.get().report(false), this::kept, names);
  }

  private EventPageJson events(QueryParameters query) {
    return EventPageJson.of(view.get().feed(query.text("after"), PAGE_EVENTS, 0), names);
  }

  private SnapshotJson snapshot() {
    return SnapshotJson.of(server, view.get().snapshot(), names);
  }

  private Overview overview(QueryParameters query) {
    ClusterReport report = view.get().report(query.has("history"));
    return new Overview(
        ClusterStatus.of(server, report, this::kept, names),
        report.members().stream().map(TrafficJson::of).toList());
  }

  private RequestHistories stories(QueryParameters query) {
    return RequestHistories.of(kept(), query.text("search"), query.text("chosen"), names);
  }

  private List<FeedItem> kept() {
    return view.get().feed(null, Integer.MAX_VALUE, 0).items();
  }
}
