package dev.etx.etcd.internal.store;

import dev.etx.appserver.internal.register.Bytes;

/** A condition on the keys as they were before the transaction. Only Absent holds of no key. */
public sealed interface TxnCondition {
  record Absent(KeyRange span) implements TxnCondition {}

  record Holds(String key, Bytes value) implements TxnCondition {}

  /** The value sorts before this one, byte by unsigned byte. */
  record Below(String key, Bytes value) implements TxnCondition {}

  /** The key was last written at this revision or a later one. */
  record WrittenSince(String key, long revision) implements TxnCondition {}

  static TxnCondition exists(String key) {
    return new WrittenSince(key, 1);
  }

  static TxnCondition absent(String key) {
    return new Absent(KeyRange.of(key));
  }
}
