package dev.etx.verification.internal.simulation.check;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.verification.internal.simulation.engine.EventQueue;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What one incarnation truly sent and received, and in which order. It follows the simulated
 * network and believes no stamp, so the feed and the snapshots can be judged by it.
 */
public final class MessageLog {
  final Incarnation self;
  final List<Letter> sent = new ArrayList<>();
  final List<Arrival> arrivals = new ArrayList<>();

  private final EventQueue time;
  private final LongSupplier events;
  private final Map<String, Long> sentTo = new HashMap<>();

  /** By the number of its own first event that has them, that event's causes on other servers. */
  private final NavigableMap<Long, Map<Incarnation, Long>> causes = new TreeMap<>();

  private final Map<Long, Long> firstLookMillis = new HashMap<>();
  private Map<Incarnation, Long> heard = Map.of();
  private @Nullable Letter expected;
  private long step;

  /**
   * A message on its way.
   *
   * @param sequence its place among the sender's stamped messages to that member, or 0
   * @param step its place among all that the sender sent and received
   */
  public record Letter(
      Incarnation from,
      String to,
      long sequence,
      long step,
      long events,
      Map<Incarnation, Long> heard) {}

  record Arrival(Letter letter, long step, long atMillis) {}

  public MessageLog(Incarnation self, EventQueue time, LongSupplier events) {
    this.self = self;
    this.time = time;
    this.events = events;
    causes.put(0L, heard);
  }

  public Letter send(String to, boolean stamped) {
    long sequence = stamped ? sentTo.merge(to, 1L, Long::sum) : 0;
    var letter = new Letter(self, to, sequence, ++step, events(), heard);
    sent.add(letter);
    return letter;
  }

  /** Names the message that is about to be delivered. */
  public void expect(Letter letter) {
    expected = letter;
  }

  /** The expected message is about to take effect. */
  public void receive() {
    Letter letter = requireNonNull(expected);
    arrivals.add(new Arrival(letter, ++step, time.nowMillis()));
    Map<Incarnation, Long> merged = new HashMap<>(heard);
    letter.heard().forEach((server, count) -> merged.merge(server, count, Math::max));
    merged.merge(letter.from(), letter.events(), Math::max);
    heard = merged;
    causes.put(events() + 1, heard);
  }

  /**
   * Serves as the incarnation's time of day, with a millisecond for each step. The clocks of any
   * two then disagree wildly, and the time in a recorded state says exactly where it was read.
   */
  public long clockMicros() {
    firstLookMillis.putIfAbsent(step, time.nowMillis());
    return step * 1000;
  }

  public long events() {
    return events.getAsLong();
  }

  Map<Incarnation, Long> causesOf(long event) {
    return causes.floorEntry(event).getValue();
  }

  /** No later than the true time at which the clock showed this step. */
  long millisOf(long clockStep) {
    return requireNonNull(firstLookMillis.get(clockStep));
  }
}
