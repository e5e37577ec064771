package dev.etx.appserver.internal.server;

import static dev.etx.appserver.internal.boot.fixture.Servers.EAST;
import static dev.etx.appserver.internal.boot.fixture.Servers.WEST;
import static dev.etx.appserver.internal.boot.fixture.Servers.marks;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.TryAgainException;
import dev.etx.appserver.internal.boot.fixture.Application;
import dev.etx.testbed.internal.database.TestDatabase;
import dev.etx.testbed.internal.process.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.transaction.annotation.Propagation;

class LoadTest {

  @ParameterizedTest
  @ValueSource(strings = {"etx.max-requests", "etx.databases.east.hikari.maximum-pool-size"})
  void aRequestOverALimitIsTurnedAwayAndItsKeyStaysUsable(String limit) {
    try (var app = Application.on(EAST).with(limit, 1).with("etx.queue-timeout", "20ms").start()) {
      var gate = new Gate();
      var first = Gate.beside(() -> app.once().execute("first", gate::pass));
      gate.awaitArrival();

      assertThatThrownBy(() -> app.once().execute("second", () -> app.mark(EAST, limit)))
          .isInstanceOf(TryAgainException.class)
          .hasMessageContaining("overloaded");

      gate.open();
      first.join();
      app.once().execute("second", () -> app.mark(EAST, limit));
      assertThat(marks(EAST, limit)).isEqualTo(1);
    }
  }

  @Test
  void handlersThatTakeTwoPoolsInOppositeOrdersAndNestNeverStarve() {
    int threads = 16;
    var runs = new AtomicInteger();
    try (var app = Application.on(EAST, WEST).with("etx.queue-timeout", "2m").start()) {
      List<CompletableFuture<Void>> calls = new ArrayList<>();
      for (int i = 0; i < threads; i++) {
        List<TestDatabase> order = i % 2 == 0 ? List.of(EAST, WEST) : List.of(WEST, EAST);
        String key = "crossing-" + i;
        Runnable work =
            () -> {
              runs.incrementAndGet();
              app.mark(order.get(0), "crossing");
              Await.pause(Duration.ofMillis(20));
              app.in(Propagation.REQUIRES_NEW, () -> order.forEach(db -> app.mark(db, "aside")));
              app.mark(order.get(1), "crossing");
            };
        calls.add(Gate.beside(() -> app.once().execute(key, work)));
      }
      calls.forEach(CompletableFuture::join);
    }

    assertThat(runs).hasValue(threads);
    for (TestDatabase database : List.of(EAST, WEST)) {
      assertThat(marks(database, "crossing")).isEqualTo(threads);
      assertThat(marks(database, "aside")).isEqualTo(threads);
    }
  }
}
