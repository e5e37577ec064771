package dev.etx.verification.internal.trace;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;

/** Numbers things from 1, in the order in which they are first met. */
final class FirstSeenNumbering<T> {
  private final Map<T, Integer> numbers = new LinkedHashMap<>();

  int of(T thing) {
    return numbers.computeIfAbsent(thing, unused -> numbers.size() + 1);
  }

  int size() {
    return numbers.size();
  }

  Collection<T> inOrder() {
    return numbers.keySet();
  }
}
