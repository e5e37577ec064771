package dev.etx.verification.internal.chaos;

import dev.etx.verification.internal.chaos.fault.FaultKind;
import dev.etx.verification.internal.chaos.fault.FaultOutcome;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** How long an owner's row locks outlasted one kind of fault. */
record LockTimes(int samples, long medianMillis, long worstMillis) {
  /** Empty if no such fault met a lock. Of two middle samples, the median is the longer. */
  static Optional<LockTimes> of(List<FaultOutcome> incidents, FaultKind kind) {
    List<Long> millis =
        incidents.stream()
            .filter(incident -> incident.plan().kind() == kind)
            .flatMap(incident -> incident.locksFreeAfter().stream())
            .map(Duration::toMillis)
            .sorted()
            .toList();
    int count = millis.size();
    return count == 0
        ? Optional.empty()
        : Optional.of(new LockTimes(count, millis.get(count / 2), millis.get(count - 1)));
  }
}
