package dev.etx.appserver.internal.watch.feed;

import dev.etx.appserver.internal.register.EventCounts;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * The other servers' events that this one has heard of. Raynal and Schiper's SENT matrix shrinks to
 * this one column, because every event counts as a message to the same observer, whoever that is.
 */
public final class CausalPast {
  /** Long after it would have been fenced, so that it can no longer have events to show. */
  static final long FORGET_MILLIS = 120_000;

  private static final int CROWDED = EventCounts.MAX * 3 / 4;
  private static final int MAX_FORGOTTEN = 1024;

  private final long self;
  private Map<Incarnation, Long> suspectedSince = Map.of();

  /** Or else the next stamp would bring them back, and servers would pass them on for ever. */
  private final Set<Incarnation> forgotten = new LinkedHashSet<>();

  private EventCounts counts = EventCounts.NONE;

  public CausalPast(Incarnation self) {
    this.self = self.id();
  }

  public EventCounts counts() {
    return counts;
  }

  public void hear(long server, long events) {
    if (server != self
        && events > counts.of(server)
        && (forgotten.isEmpty() || !forgotten.contains(new Incarnation(server)))) {
      counts = counts.raised(server, events);
    }
  }

  public void hear(EventCounts theirs) {
    for (int i = 0; i < theirs.size(); i++) {
      hear(theirs.idAt(i), theirs.countAt(i));
    }
  }

  /** Keeps stamps short, however many incarnations come and go. */
  public void forgetTheDead(Predicate<Incarnation> suspected, long nowMillis) {
    forgotten.removeIf(suspected.negate());
    Map<Incarnation, Long> since = new HashMap<>();
    for (int i = 0; i < counts.size(); i++) {
      var server = new Incarnation(counts.idAt(i));
      if (suspected.test(server)) {
        long first = suspectedSince.getOrDefault(server, nowMillis);
        since.put(server, first);
        if (nowMillis - first >= FORGET_MILLIS || counts.size() > CROWDED) {
          forgotten.add(server);
        }
      }
    }
    suspectedSince = since;
    counts = counts.without(forgotten::contains);
    while (forgotten.size() > MAX_FORGOTTEN) {
      forgotten.remove(forgotten.iterator().next());
    }
  }
}
