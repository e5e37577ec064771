package dev.etx.etcd.internal.store;

import dev.etx.appserver.internal.register.Bytes;
import java.util.List;

/** One step of a transaction. No key may be put twice, or both put and deleted. */
public sealed interface TxnOperation {
  long NO_LEASE = 0;

  record Put(String key, Bytes value, long lease) implements TxnOperation {}

  record Delete(KeyRange span) implements TxnOperation {}

  /** Sees what the earlier steps did. It reads the first keys up to a limit, or all for zero. */
  record Get(KeyRange span, int limit) implements TxnOperation {
    public Get(KeyRange span) {
      this(span, 0);
    }
  }

  record When(List<TxnCondition> guards, List<TxnOperation> then, List<TxnOperation> otherwise)
      implements TxnOperation {}

  static TxnOperation when(List<TxnCondition> guards, TxnOperation... then) {
    return new When(guards, List.of(then), List.of());
  }

  static TxnOperation get(String key) {
    return new Get(KeyRange.of(key));
  }

  static TxnOperation delete(String key) {
    return new Delete(KeyRange.of(key));
  }
}
