package dev.etx.appserver.internal.register;

import java.util.Arrays;

/**
 * An immutable set of numbers as sorted half-open ranges: a watermark with holes. Its size follows
 * the number of holes, not the count of numbers.
 */
public final class NumberRanges {
  public static final NumberRanges NONE = new NumberRanges(new long[0]);
  public static final NumberRanges ALL = new NumberRanges(new long[] {0, Long.MAX_VALUE});

  /** The start and the end of each range, strictly ascending. */
  private final long[] bounds;

  private NumberRanges(long[] bounds) {
    this.bounds = bounds;
  }

  /**
   * The set with these starts and ends.
   *
   * @throws IllegalArgumentException unless they come in pairs and ascend from zero or more
   */
  public static NumberRanges of(long... bounds) {
    for (int i = 0; i < bounds.length; i++) {
      if (bounds[i] <= (i == 0 ? -1 : bounds[i - 1])) {
        throw new IllegalArgumentException("the bounds of ranges must ascend from zero");
      }
    }
    if (bounds.length % 2 != 0) {
      throw new IllegalArgumentException("a range has no end");
    }
    return new NumberRanges(bounds.clone());
  }

  public long[] bounds() {
    return bounds.clone();
  }

  public boolean contains(long number) {
    int found = Arrays.binarySearch(bounds, number);
    int boundsUpToNumber = found >= 0 ? found + 1 : -found - 1;
    return boundsUpToNumber % 2 == 1;
  }

  public NumberRanges with(long number) {
    return union(new NumberRanges(new long[] {number, number + 1}));
  }

  public NumberRanges union(NumberRanges other) {
    long[] merged = new long[bounds.length + other.bounds.length];
    int size = 0;
    int mine = 0;
    int theirs = 0;
    while (mine < bounds.length || theirs < other.bounds.length) {
      boolean takeMine =
          theirs == other.bounds.length
              || (mine < bounds.length && bounds[mine] <= other.bounds[theirs]);
      long start = takeMine ? bounds[mine++] : other.bounds[theirs++];
      long end = takeMine ? bounds[mine++] : other.bounds[theirs++];
      if (size > 0 && start <= merged[size - 1]) {
        merged[size - 1] = Math.max(merged[size - 1], end);
      } else {
        merged[size++] = start;
        merged[size++] = end;
      }
    }
    return new NumberRanges(Arrays.copyOf(merged, size));
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof NumberRanges ranges && Arrays.equals(bounds, ranges.bounds);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(bounds);
  }

  @Override
  public String toString() {
    return Arrays.toString(bounds);
  }
}
