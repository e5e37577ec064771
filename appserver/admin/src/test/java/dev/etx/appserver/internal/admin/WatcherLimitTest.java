package dev.etx.appserver.internal.admin;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.spi.RegisterMode;
import dev.etx.appserver.internal.spi.ServerDescription;
import dev.etx.appserver.internal.watch.ClusterView;
import dev.etx.appserver.internal.watch.ViewUnavailableException;
import dev.etx.testbed.internal.process.Await;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.mock.web.MockHttpServletResponse;

class WatcherLimitTest {
  private final Semaphore gate = new Semaphore(0);
  private final AdminRoutes routes =
      new AdminRoutes(
          this::slowView,
          new ServerDescription(
              "bank", "a", RegisterMode.CONSENSUS, List.of("a"), List.of("east"), "east"),
          2);

  private ClusterView slowView() {
    gate.acquireUninterruptibly();
    throw new ViewUnavailableException("This server is stopping.");
  }

  @Test
  void aCallBeyondTheLimitIsTurnedAwayAndAFailedOneGivesItsPlaceBack() throws Exception {
    List<FutureTask<MockHttpServletResponse>> slow = List.of(call(), call());
    Await.until("both calls to wait", () -> gate.getQueueLength() == 2);

    MockHttpServletResponse third = call().get(30, TimeUnit.SECONDS);
    assertThat(third.getStatus()).isEqualTo(503);
    assertThat(third.getHeader("Retry-After")).isEqualTo("1");
    assertThat(third.getContentAsString()).contains("2 admin calls");

    gate.release(3);
    for (var each : slow) {
      assertThat(each.get().getContentAsString()).contains("stopping");
    }
    assertThat(call().get().getContentAsString()).contains("stopping");
  }

  private FutureTask<MockHttpServletResponse> call() {
    var call =
        new FutureTask<>(
            () -> {
              var response = new MockHttpServletResponse();
              routes.serve(
                  "/etx/admin/status", new QueryParameters(new MockHttpServletRequest()), response);
              return response;
            });
    var thread = new Thread(call);
    thread.setDaemon(true);
    thread.start();
    return call;
  }
}
