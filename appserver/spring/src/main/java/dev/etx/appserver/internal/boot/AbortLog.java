package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.FailureCause;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.appserver.internal.port.ProtocolObserver;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Names the cause of each abort, but each cause of each handler only now and then. */
final class AbortLog implements ProtocolObserver {
  private static final Logger LOG = LoggerFactory.getLogger("dev.etx.events");
  private static final long QUIET_NANOS = TimeUnit.SECONDS.toNanos(10);
  private static final int MAX_SOURCES = 1000;
  private static final Set<FailureKind> ROUTINE = Set.of(FailureKind.ANSWERED, FailureKind.NO_SLOT);

  private final LongSupplier nanoTime;
  private final Map<List<Object>, LastLine> lines = new HashMap<>();

  private record LastLine(long nanos, long unlogged) {}

  AbortLog(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  @Override
  public synchronized void aborted(Attempt attempt, String handler, FailureCause cause) {
    if (lines.size() >= MAX_SOURCES) {
      lines.clear();
    }
    List<Object> source = List.of(handler, cause);
    long now = nanoTime.getAsLong();
    LastLine last = lines.get(source);
    boolean quiet = last != null && now - last.nanos() < QUIET_NANOS;
    lines.put(
        source,
        last != null && quiet
            ? new LastLine(last.nanos(), last.unlogged() + 1)
            : new LastLine(now, 0));
    LOG.atLevel(quiet ? Level.DEBUG : ROUTINE.contains(cause.kind()) ? Level.INFO : Level.WARN)
        .log(
            "aborted attempt {} of {}: {}. {}{}",
            attempt,
            handler,
            cause,
            cause.kind().description(),
            last == null || quiet || last.unlogged() == 0
                ? "."
                : ", as for " + last.unlogged() + " more since the last such line.");
  }
}
