package dev.etx.appserver.internal.register;

import java.util.Arrays;
import java.util.function.Predicate;

/**
 * How many events of each incarnation are known to have happened: one column of Raynal and
 * Schiper's SENT matrix. Immutable, so that many events and messages can share one.
 */
public final class EventCounts {
  /** Room for 64 servers and as many that have just ended. */
  public static final int MAX = 128;

  public static final EventCounts NONE = new EventCounts(new long[0]);

  /** An id and its count, in turns. So few that a scan beats any table. */
  private final long[] pairs;

  private EventCounts(long[] pairs) {
    this.pairs = pairs;
  }

  /** Takes over an array of ids and counts, in turns. The caller must not change it afterwards. */
  public static EventCounts owning(long... pairs) {
    if (pairs.length % 2 != 0 || pairs.length > 2 * MAX) {
      throw new IllegalArgumentException("a stamp must have at most " + MAX + " counts");
    }
    for (int i = 1; i < pairs.length; i += 2) {
      if (pairs[i] < 0) {
        throw new IllegalArgumentException("a stamp has a negative count");
      }
    }
    return new EventCounts(pairs);
  }

  public int size() {
    return pairs.length / 2;
  }

  public long idAt(int index) {
    return pairs[2 * index];
  }

  public long countAt(int index) {
    return pairs[2 * index + 1];
  }

  /** Zero for an incarnation that is not listed. */
  public long of(long id) {
    int index = indexOf(id);
    return index < 0 ? 0 : countAt(index);
  }

  /** With at least this count. A new incarnation is left out if there is no room. */
  public EventCounts raised(long id, long count) {
    int index = indexOf(id);
    if (index < 0 ? count == 0 || size() == MAX : count <= countAt(index)) {
      return this;
    }
    int at = index < 0 ? pairs.length : 2 * index;
    long[] raised = Arrays.copyOf(pairs, Math.max(pairs.length, at + 2));
    raised[at] = id;
    raised[at + 1] = count;
    return new EventCounts(raised);
  }

  public EventCounts without(Predicate<Incarnation> unwanted) {
    EventCounts kept = NONE;
    for (int i = 0; i < size(); i++) {
      if (!unwanted.test(new Incarnation(idAt(i)))) {
        kept = kept.raised(idAt(i), countAt(i));
      }
    }
    return kept;
  }

  private int indexOf(long id) {
    for (int i = 0; i < pairs.length; i += 2) {
      if (pairs[i] == id) {
        return i / 2;
      }
    }
    return -1;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof EventCounts counts && Arrays.equals(pairs, counts.pairs);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(pairs);
  }

  @Override
  public String toString() {
    return Arrays.toString(pairs);
  }
}
