package dev.etx.appserver.internal.watch.feed;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** The newest of a sequence of items, which are numbered from 1. */
final class RingBuffer<T> {
  private final @Nullable Object[] slots;
  private long last;

  RingBuffer(int capacity) {
    if (Integer.bitCount(capacity) != 1) {
      throw new IllegalArgumentException(capacity + " is no power of two");
    }
    slots = new Object[capacity];
  }

  void add(T item) {
    slots[(int) ++last & (slots.length - 1)] = item;
  }

  long last() {
    return last;
  }

  /** The number of the oldest item that is kept and comes after the given one. */
  long firstAfter(long number) {
    return Math.max(number, last - slots.length) + 1;
  }

  @SuppressWarnings("unchecked")
  T get(long number) {
    return (T) requireNonNull(slots[(int) number & (slots.length - 1)]);
  }
}
