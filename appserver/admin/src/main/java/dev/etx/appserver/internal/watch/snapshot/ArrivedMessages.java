package dev.etx.appserver.internal.watch.snapshot;

import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Which of one sender's numbered messages have arrived, so that a repeated one counts once. */
final class ArrivedMessages {
  /** The oldest are given up for lost: a message that fills one is then taken for a repetition. */
  private static final int MAX_HOLES = 1024;

  /** From the first to the last number of each run that is missing below the highest. */
  private final NavigableMap<Long, Long> holes = new TreeMap<>();

  private long lowest = Long.MAX_VALUE;
  private long highest;
  private long count;

  /** Returns whether the message is new. */
  boolean add(long sequence) {
    if (sequence > highest) {
      open(highest + 1, sequence - 1);
      highest = sequence;
    } else {
      Map.Entry<Long, Long> hole = holes.floorEntry(sequence);
      if (hole == null || hole.getValue() < sequence) {
        return false;
      }
      holes.remove(hole.getKey());
      open(hole.getKey(), sequence - 1);
      open(sequence + 1, hole.getValue());
    }
    lowest = Math.min(lowest, sequence);
    count++;
    return true;
  }

  long count() {
    return count;
  }

  long lowest() {
    return lowest;
  }

  private void open(long first, long last) {
    if (first <= last) {
      holes.put(first, last);
      if (holes.size() > MAX_HOLES) {
        holes.pollFirstEntry();
      }
    }
  }
}
