package dev.etx.appserver.internal.boot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.FailureCause;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@ExtendWith(OutputCaptureExtension.class)
class AbortLogTest {
  @Test
  void aCauseIsLoggedOnceInTenSecondsWithHowOftenItCame(CapturedOutput log) {
    var nanos = new AtomicLong();
    var aborts = new AbortLog(nanos::get);
    var attempt = new Attempt(UUID.randomUUID(), 0, new Voters(List.of(new Incarnation(1)), 1));

    for (int second = 0; second <= 10; second++) {
      aborts.aborted(attempt, "Shop#pay", FailureCause.of(FailureKind.DEADLOCK));
      nanos.addAndGet(TimeUnit.SECONDS.toNanos(1));
    }
    aborts.aborted(attempt, "Shop#pay", FailureCause.of(FailureKind.TIMEOUT));

    assertThat(
            log.getAll().lines().filter(line -> line.contains("Shop#pay") && line.contains("WARN")))
        .satisfiesExactly(
            first -> assertThat(first).endsWith("reported a deadlock."),
            again -> assertThat(again).contains("9 more"),
            other -> assertThat(other).contains("timeout"));
  }
}
