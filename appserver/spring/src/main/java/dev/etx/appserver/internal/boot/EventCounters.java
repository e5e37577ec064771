package dev.etx.appserver.internal.boot;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.DatabaseFault;
import dev.etx.appserver.internal.model.FailureCause;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.server.ServerSettings;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Counts the protocol's events. Every series exists from the start, so that an alert sees the first
 * event as an increase, and so that no event can bring a label value of its own.
 */
final class EventCounters implements ProtocolObserver, RegisterObserver, MeterBinder {
  /** Stands for the members of a fleet, whose names come and go without bound. */
  private static final String UNLISTED = "unlisted";

  private final List<FunctionCounter.Builder<LongAdder>> series = new ArrayList<>();
  private final LongAdder attempts =
      counter("etx.attempts", "Attempts whose handler this server started", Tags.empty());
  private final LongAdder decisions =
      counter("etx.consensus.decisions", "Registers whose value this server learnt", Tags.empty());
  private final LongAdder extraRounds =
      counter("etx.consensus.extra.rounds", "Rounds after a register's first", Tags.empty());
  private final Map<DatabaseFault, LongAdder> aborts =
      byConstant(
          "etx.aborts", "Attempts that this server gave up", "cause", DatabaseFault.values());
  private final Map<FailureKind, LongAdder> abortCauses =
      byConstant(
          "etx.abort.causes",
          "Attempts given up, by what ended them",
          "kind",
          FailureKind.values());
  private final Map<Verdict, LongAdder> cleans =
      byConstant("etx.cleans", "Branches finished for another owner", "verdict", Verdict.values());
  private final Map<Verdict, LongAdder> settles =
      byConstant("etx.settles", "Attempts finished from receipts", "verdict", Verdict.values());
  private final Map<String, LongAdder> suspicions;
  private final Map<String, LongAdder> fences;
  private final Map<String, LongAdder> byHand;
  private final Map<String, LongAdder> expired;

  EventCounters(ServerSettings settings) {
    Stream<String> peers = settings.members().stream().filter(m -> !m.equals(settings.member()));
    suspicions =
        counters(
            "etx.suspicions",
            "Times this server stopped trusting a peer",
            Stream.concat(peers, Stream.of(UNLISTED)).distinct().toList(),
            member -> Tags.of("member", member));
    List<String> databases = settings.layout().databases();
    Function<String, Tags> label = database -> Tags.of("database", database);
    fences = counters("etx.fences", "Incarnations that this server fenced", databases, label);
    byHand =
        counters(
            "etx.finished.by.hand",
            "Times this server met a branch that a person finished against the decision",
            databases,
            label);
    expired = counters("etx.receipts.expired", "Receipts deleted as too old", databases, label);
  }

  @Override
  public void bindTo(MeterRegistry registry) {
    series.forEach(counter -> counter.register(registry));
  }

  @Override
  public void started(Attempt attempt) {
    attempts.increment();
  }

  @Override
  public void aborted(Attempt attempt, String handler, FailureCause cause) {
    add(aborts, cause.fault(), 1);
    add(abortCauses, cause.kind(), 1);
  }

  @Override
  public void suspected(String member, Incarnation incarnation) {
    add(suspicions, suspicions.containsKey(member) ? member : UNLISTED, 1);
  }

  @Override
  public void decided(RegisterName name, Bytes value, int round) {
    decisions.increment();
  }

  @Override
  public void roundStarted(RegisterName name, int round) {
    extraRounds.increment();
  }

  @Override
  public void cleaned(Attempt attempt, String database, Verdict verdict) {
    add(cleans, verdict, 1);
  }

  @Override
  public void settled(Attempt attempt, Verdict verdict) {
    add(settles, verdict, 1);
  }

  @Override
  public void fenced(Incarnation incarnation, String database) {
    add(fences, database, 1);
  }

  @Override
  public void finishedByHand(UUID request, Attempt attempt, String database) {
    add(byHand, database, 1);
  }

  @Override
  public void expired(String database, int receipts) {
    add(expired, database, receipts);
  }

  private static <K> void add(Map<K, LongAdder> counters, K key, int amount) {
    LongAdder count = counters.get(key);
    if (count != null) {
      count.add(amount);
    }
  }

  private <E extends Enum<E>> Map<E, LongAdder> byConstant(
      String name, String help, String label, E[] constants) {
    return counters(name, help, List.of(constants), each -> Tags.of(label, EventLog.word(each)));
  }

  private <K> Map<K, LongAdder> counters(
      String name, String help, List<K> keys, Function<K, Tags> label) {
    Map<K, LongAdder> counters = new HashMap<>();
    keys.forEach(key -> counters.put(key, counter(name, help, label.apply(key))));
    return counters;
  }

  private LongAdder counter(String name, String help, Tags tags) {
    var count = new LongAdder();
    series.add(FunctionCounter.builder(name, count, LongAdder::sum).description(help).tags(tags));
    return count;
  }
}
