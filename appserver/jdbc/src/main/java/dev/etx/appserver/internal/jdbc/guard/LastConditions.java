package dev.etx.appserver.internal.jdbc.guard;

import java.time.temporal.Temporal;
import java.util.Arrays;
import java.util.Date;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A digest of what a branch's last statement looked for. When an optimistic lock fails, that is an
 * update that found no row, and its WHERE clause holds the version that was expected. Otherwise the
 * versions were compared in Java, so the numbers and times that were read count too. After a lost
 * race the next run has another digest; a client's stale version gives the same.
 */
final class LastConditions {
  private static final Pattern WHERE = Pattern.compile("\\bWHERE\\b", Pattern.CASE_INSENSITIVE);

  /** A statement's text, and a digest of each parameter over all the entries of its batch. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Execution(String text, long[] parameters) {
    long digest() {
      Matcher where = WHERE.matcher(text);
      int start = where.find() ? where.start() : text.length();
      long digest = text.substring(start).hashCode();
      long before = text.chars().limit(start).filter(c -> c == '?').count();
      for (int i = (int) before; i < parameters.length; i++) {
        digest = mix(digest, parameters[i]);
      }
      return digest;
    }
  }

  static final long[] NO_PARAMETERS = {};

  private @Nullable Execution last;
  private boolean missed;
  private long valuesRead;

  /** Returns the digests with one more value, in a longer array if need be. */
  static long[] with(long[] parameters, int index, @Nullable Object value) {
    long[] all = index > parameters.length ? Arrays.copyOf(parameters, 2 * index) : parameters;
    int hash = value instanceof byte[] bytes ? Arrays.hashCode(bytes) : Objects.hashCode(value);
    all[index - 1] = mix(all[index - 1], hash);
    return all;
  }

  void ran(String text, long[] parameters, @Nullable Object result) {
    last = new Execution(text, parameters);
    missed =
        (result instanceof Number rows && rows.longValue() == 0)
            || (result instanceof int[] batch && Arrays.stream(batch).anyMatch(rows -> rows == 0));
  }

  void read(@Nullable Object value) {
    if (value instanceof Number || value instanceof Date || value instanceof Temporal) {
      valuesRead = mix(valuesRead, value.hashCode());
    }
  }

  /** Zero if no statement has run. */
  long digest() {
    return last == null ? 0 : mix(last.digest(), missed ? 0 : valuesRead);
  }

  private static long mix(long digest, long value) {
    return (Long.rotateLeft(digest, 29) + value + 1) * 0x9E3779B97F4A7C15L;
  }
}
