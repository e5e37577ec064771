package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.RequestOutcome;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.config.MeterFilter;
import io.micrometer.core.instrument.config.MeterFilterReply;
import io.micrometer.core.instrument.distribution.DistributionStatisticConfig;
import java.util.Map;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Gives the timers of requests and phases one shape, whether or not an observation feeds them. */
final class RequestTimers implements MeterFilter, MeterBinder {
  private static final String REQUEST = "etx.request";
  private static final Map<String, String> HELP =
      Map.of(
          REQUEST,
          "Calls to Etx, from admission to answer",
          "etx.phase",
          "The stretches into which a call's time is divided");

  /**
   * An observation would add these. Their cost falls on every request, and the sums say as much.
   */
  private static final Set<String> LONG_TASKS = Set.of("etx.request.active", "etx.phase.active");

  /** The same on every server, so that quantiles can be taken over a cluster. */
  private static final DistributionStatisticConfig BUCKETS =
      DistributionStatisticConfig.builder()
          .serviceLevelObjectives(
              DoubleStream.of(0.5, 1, 2.5, 5, 10, 25, 50, 100, 250, 500, 1e3, 2.5e3, 5e3, 1e4, 3e4)
                  .map(millis -> millis * 1e6)
                  .toArray())
          .build();

  @Override
  public Meter.Id map(Meter.Id id) {
    String help = HELP.get(id.getName());
    if (help == null) {
      return id;
    }
    // An observation adds "error", which would hold the names of the application's exceptions.
    Tags tags = Tags.of(id.getTags().stream().filter(t -> !t.getKey().equals("error")).toList());
    return new Meter.Id(id.getName(), tags, id.getBaseUnit(), help, id.getType());
  }

  @Override
  public MeterFilterReply accept(Meter.Id id) {
    return LONG_TASKS.contains(id.getName()) ? MeterFilterReply.DENY : MeterFilterReply.NEUTRAL;
  }

  /** Buckets that the application has set win. */
  @Override
  public DistributionStatisticConfig configure(Meter.Id id, DistributionStatisticConfig config) {
    return HELP.containsKey(id.getName()) ? config.merge(BUCKETS) : config;
  }

  /** A rate misses whatever a series counted before its first scrape, such as a burst of 503s. */
  @Override
  public void bindTo(MeterRegistry registry) {
    for (RequestOutcome stored : RequestOutcome.values()) {
      if (stored != RequestOutcome.EXPIRING) {
        declare(registry, EventLog.word(stored), false);
        declare(registry, EventLog.word(stored), true);
      }
    }
    Stream.concat(
            Stream.of(CallResult.Reason.values()).map(EventLog::word),
            Stream.of("deferred", "mismatch", "running"))
        .forEach(outcome -> declare(registry, outcome, false));
    registry.timer("etx.phase", "phase", "queue");
  }

  private static void declare(MeterRegistry registry, String outcome, boolean replayed) {
    registry.timer(
        REQUEST, "operation", "execute", "outcome", outcome, "replayed", String.valueOf(replayed));
  }
}
