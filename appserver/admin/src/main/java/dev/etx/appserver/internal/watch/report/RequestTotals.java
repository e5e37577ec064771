package dev.etx.appserver.internal.watch.report;

import dev.etx.appserver.internal.watch.note.NoteReader;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The requests that one incarnation has answered since it began. Reading an outcome and cancelling
 * are not counted.
 *
 * @param requests has every ending
 * @param latency how many took less than each of {@link #BOUNDS_MICROS} and no less than the one
 *     before; one more count at the end is of the rest
 */
public record RequestTotals(Map<Ending, Long> requests, List<Long> latency) {
  /** Doubling from 128 microseconds to 17 seconds. */
  public static final List<Long> BOUNDS_MICROS =
      IntStream.rangeClosed(7, 24).mapToObj(power -> 1L << power).toList();

  /** Takes a count for each ending, in their order. */
  static RequestTotals of(List<Long> endings, List<Long> latency) {
    Ending[] all = Ending.values();
    NoteReader.require(
        endings.size() == all.length && latency.size() == BOUNDS_MICROS.size() + 1,
        "the totals have another shape");
    Map<Ending, Long> requests = new EnumMap<>(Ending.class);
    for (int i = 0; i < all.length; i++) {
      requests.put(all[i], endings.get(i));
    }
    return new RequestTotals(requests, latency);
  }

  /** How a call ended. The order is part of the notes' format. */
  public enum Ending {
    COMMITTED,
    REFUSED,
    FAILED,
    CANCELLED,
    DAMAGED,
    REPLAYED,
    DEFERRED,
    MISMATCH,
    RUNNING,
    UNAVAILABLE
  }
}
