package dev.etx.verification.internal.simulation.etcd;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.etcd.internal.store.KeyRange;
import dev.etx.etcd.internal.store.StoreEntry;
import dev.etx.etcd.internal.store.StoreReply;
import dev.etx.etcd.internal.store.TxnCondition;
import dev.etx.etcd.internal.store.TxnOperation;
import dev.etx.etcd.internal.store.TxnResult;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;

/** What an etcd cluster holds, and its rules for a transaction. */
final class SimulatedKeyspace {
  private static final int MAX_OPERATIONS = 128;

  private final NavigableMap<String, StoreEntry> entries = new TreeMap<>();
  private final Set<Long> leases = new TreeSet<>();
  private final List<StoreEntry> changes = new ArrayList<>();
  private long clusterId;
  private long revision = 1;

  /** As a restore from a snapshot gives it: the same contents under another cluster id. */
  SimulatedKeyspace restored() {
    var copy = new SimulatedKeyspace();
    copy.entries.putAll(entries);
    copy.leases.addAll(leases);
    copy.clusterId = clusterId + 1;
    copy.revision = revision;
    return copy;
  }

  long clusterId() {
    return clusterId;
  }

  long revision() {
    return revision;
  }

  Collection<StoreEntry> entries() {
    return entries.values();
  }

  Set<Long> leases() {
    return leases;
  }

  /** The changes since this was last called. */
  List<StoreEntry> takeChanges() {
    List<StoreEntry> taken = List.copyOf(changes);
    changes.clear();
    return taken;
  }

  void revoke(long lease) {
    if (leases.remove(lease)) {
      apply(
          entries().stream()
              .filter(e -> e.lease() == lease)
              .map(e -> TxnOperation.delete(e.key()))
              .toList());
    }
  }

  StoreReply<TxnResult> transact(List<TxnCondition> guards, List<TxnOperation> ops) {
    List<TxnOperation> steps = new ArrayList<>();
    choose(new TxnOperation.When(guards, ops, List.of()), MAX_OPERATIONS, steps);
    for (TxnOperation step : steps) {
      if (step instanceof TxnOperation.Put put
          && put.lease() != TxnOperation.NO_LEASE
          && !leases.contains(put.lease())) {
        return new StoreReply.Failed<>();
      }
    }
    boolean held = guards.stream().allMatch(this::holds);
    List<StoreEntry> read = apply(steps);
    return new StoreReply.Ok<>(new TxnResult(held, read, clusterId, revision));
  }

  /** All guards, however deep, are looked at before anything is changed. */
  private void choose(TxnOperation.When when, int allowed, List<TxnOperation> steps) {
    int left = allowed - Math.max(when.guards().size(), when.then().size());
    if (left < 0) {
      throw new IllegalArgumentException("too many operations in one transaction");
    }
    for (TxnOperation op :
        when.guards().stream().allMatch(this::holds) ? when.then() : when.otherwise()) {
      if (op instanceof TxnOperation.When inner) {
        choose(inner, left, steps);
      } else {
        steps.add(op);
      }
    }
  }

  private List<StoreEntry> apply(List<TxnOperation> steps) {
    int before = changes.size();
    List<StoreEntry> read = new ArrayList<>();
    for (TxnOperation step : steps) {
      if (step instanceof TxnOperation.Put put) {
        var entry = new StoreEntry(put.key(), put.value(), put.lease(), revision + 1);
        entries.put(put.key(), entry);
        changes.add(entry);
      } else if (step instanceof TxnOperation.Delete delete) {
        Map<String, StoreEntry> doomed = within(delete.span());
        doomed
            .keySet()
            .forEach(key -> changes.add(new StoreEntry(key, Bytes.EMPTY, 0, revision + 1)));
        doomed.clear();
      } else if (step instanceof TxnOperation.Get get) {
        long limit = get.limit() == 0 ? Long.MAX_VALUE : get.limit();
        within(get.span()).values().stream().limit(limit).forEach(read::add);
      }
    }
    revision += changes.size() > before ? 1 : 0;
    return read;
  }

  private boolean holds(TxnCondition guard) {
    if (guard instanceof TxnCondition.Absent absent) {
      return within(absent.span()).isEmpty();
    } else if (guard instanceof TxnCondition.Holds holds) {
      return test(holds.key(), entry -> entry.value().equals(holds.value()));
    } else if (guard instanceof TxnCondition.Below below) {
      byte[] bound = below.value().toArray();
      return test(below.key(), entry -> Arrays.compareUnsigned(entry.value().toArray(), bound) < 0);
    }
    var written = (TxnCondition.WrittenSince) guard;
    return test(written.key(), entry -> entry.revision() >= written.revision());
  }

  private boolean test(String key, Predicate<StoreEntry> condition) {
    return Optional.ofNullable(entries.get(key)).filter(condition).isPresent();
  }

  private Map<String, StoreEntry> within(KeyRange span) {
    return entries.subMap(span.from(), span.to());
  }
}
