package dev.etx.etcd.internal.store;

import dev.etx.consensus.internal.register.Bytes;
import java.util.List;

/** One step of a transaction. No key may be put twice, or both put and deleted. */
public sealed interface Op {
  long NO_LEASE = 0;

  record Put(String key, Bytes value, long lease) implements Op {}

  record Delete(Span span) implements Op {}

  /** Sees what the earlier steps did. It reads the first keys up to a limit, or all for zero. */
  record Get(Span span, int limit) implements Op {
    public Get(Span span) {
      this(span, 0);
    }
  }

  record When(List<Guard> guards, List<Op> then, List<Op> otherwise) implements Op {}

  static Op when(List<Guard> guards, Op... then) {
    return new When(guards, List.of(then), List.of());
  }

  static Op get(String key) {
    return new Get(Span.of(key));
  }

  static Op delete(String key) {
    return new Delete(Span.of(key));
  }
}
