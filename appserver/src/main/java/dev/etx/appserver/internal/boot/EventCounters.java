package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.host.HostSettings;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.Fault;
import dev.etx.appserver.internal.port.Observer;
import dev.etx.consensus.internal.member.ConsensusObserver;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.consensus.internal.register.RegisterName;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** Counts the protocol's events. Labels name members and databases, and never a key or caller. */
final class EventCounters implements Observer, ConsensusObserver, MeterBinder {
  private final Map<Series, LongAdder> counts = new LinkedHashMap<>();

  private record Series(String name, String label, String value) {}

  EventCounters(HostSettings settings) {
    List<String> databases = settings.layout().databases();
    List<String> verdicts = Stream.of(Verdict.values()).map(EventLog::word).toList();
    // Every series exists from the start, or an alert on its increase would miss the first event.
    declare("etx.attempts", "", List.of(""));
    declare("etx.aborts", "cause", Stream.of(Fault.values()).map(EventLog::word).toList());
    declare("etx.suspicions", "member", settings.members());
    declare("etx.consensus.rounds", "", List.of(""));
    declare("etx.cleans", "verdict", verdicts);
    declare("etx.settles", "verdict", verdicts);
    declare("etx.fences", "database", databases);
    declare("etx.finished.by.hand", "database", databases);
    declare("etx.receipts.expired", "database", databases);
  }

  private void declare(String name, String label, List<String> values) {
    values.forEach(value -> counts.put(new Series(name, label, value), new LongAdder()));
  }

  private void add(String name, String label, String value, int amount) {
    LongAdder count = counts.get(new Series(name, label, value));
    if (count != null) {
      count.add(amount);
    }
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    counts.forEach(
        (series, count) ->
            FunctionCounter.builder(series.name(), count, LongAdder::sum)
                .tags(
                    series.label().isEmpty()
                        ? Tags.empty()
                        : Tags.of(series.label(), series.value()))
                .register(registry));
  }

  @Override
  public void started(Attempt attempt) {
    add("etx.attempts", "", "", 1);
  }

  @Override
  public void aborted(Attempt attempt, Fault cause) {
    add("etx.aborts", "cause", EventLog.word(cause), 1);
  }

  @Override
  public void suspected(String member, Incarnation incarnation) {
    add("etx.suspicions", "member", member, 1);
  }

  @Override
  public void roundStarted(RegisterName name, int round) {
    add("etx.consensus.rounds", "", "", 1);
  }

  @Override
  public void cleaned(Attempt attempt, String database, Verdict verdict) {
    add("etx.cleans", "verdict", EventLog.word(verdict), 1);
  }

  @Override
  public void settled(Attempt attempt, Verdict verdict) {
    add("etx.settles", "verdict", EventLog.word(verdict), 1);
  }

  @Override
  public void fenced(Incarnation incarnation, String database) {
    add("etx.fences", "database", database, 1);
  }

  @Override
  public void finishedByHand(UUID request, Attempt attempt, String database) {
    add("etx.finished.by.hand", "database", database, 1);
  }

  @Override
  public void expired(String database, int receipts) {
    add("etx.receipts.expired", "database", database, receipts);
  }
}
