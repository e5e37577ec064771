package dev.etx.etcd.internal.store;

import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A linearizable store of keys with leases. No call blocks. Each gets one reply within a bounded
 * time, on any thread. A call that failed may have taken effect, and may still do so later.
 */
public interface KeyValueStore {
  /** Applies the operations as one step if every guard holds. */
  void transact(
      List<TxnCondition> guards, List<TxnOperation> ops, Consumer<StoreReply<TxnResult>> done);

  /** The store may grant more time than is asked for. */
  void grant(long seconds, Consumer<StoreReply<GrantedLease>> done);

  /** Gives a lease its full time again, and says how long that is. Empty if it has ended. */
  void renew(long lease, Consumer<StoreReply<Optional<LeaseTime>>> done);

  /** Tries once to end a lease now, which deletes its keys. */
  void revoke(long lease);

  /** Reports the changes from a revision on, and returns what stops that. */
  Runnable watch(KeyRange span, long fromRevision, Watcher watcher);

  /** A new lease, the cluster that granted it, and for how long. */
  record GrantedLease(long id, long clusterId, LeaseTime time) {}

  /** Hears of changes in the order of their revisions. */
  interface Watcher {
    /** The entry of a deleted key has an empty value. */
    void changed(StoreEntry entry);

    /** Nothing more comes. The store has no history before this revision, which may be zero. */
    void ended(long oldestRevision);
  }
}
