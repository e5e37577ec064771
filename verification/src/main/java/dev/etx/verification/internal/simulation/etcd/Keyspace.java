package dev.etx.verification.internal.simulation.etcd;

import dev.etx.consensus.internal.register.Bytes;
import dev.etx.etcd.internal.store.Applied;
import dev.etx.etcd.internal.store.Entry;
import dev.etx.etcd.internal.store.Guard;
import dev.etx.etcd.internal.store.Op;
import dev.etx.etcd.internal.store.Reply;
import dev.etx.etcd.internal.store.Span;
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
final class Keyspace {
  private static final int MAX_OPERATIONS = 128;

  private final NavigableMap<String, Entry> entries = new TreeMap<>();
  private final Set<Long> leases = new TreeSet<>();
  private final List<Entry> changes = new ArrayList<>();
  private long clusterId;
  private long revision = 1;

  /** As a restore from a snapshot gives it: the same contents under another cluster id. */
  Keyspace restored() {
    var copy = new Keyspace();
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

  Collection<Entry> entries() {
    return entries.values();
  }

  Set<Long> leases() {
    return leases;
  }

  /** The changes since this was last called. */
  List<Entry> takeChanges() {
    List<Entry> taken = List.copyOf(changes);
    changes.clear();
    return taken;
  }

  void revoke(long lease) {
    if (leases.remove(lease)) {
      apply(
          entries().stream().filter(e -> e.lease() == lease).map(e -> Op.delete(e.key())).toList());
    }
  }

  Reply<Applied> transact(List<Guard> guards, List<Op> ops) {
    List<Op> steps = new ArrayList<>();
    choose(new Op.When(guards, ops, List.of()), MAX_OPERATIONS, steps);
    for (Op step : steps) {
      if (step instanceof Op.Put put
          && put.lease() != Op.NO_LEASE
          && !leases.contains(put.lease())) {
        return new Reply.Failed<>();
      }
    }
    boolean held = guards.stream().allMatch(this::holds);
    List<Entry> read = apply(steps);
    return new Reply.Ok<>(new Applied(held, read, clusterId, revision));
  }

  /** All guards, however deep, are looked at before anything is changed. */
  private void choose(Op.When when, int allowed, List<Op> steps) {
    int left = allowed - Math.max(when.guards().size(), when.then().size());
    if (left < 0) {
      throw new IllegalArgumentException("too many operations in one transaction");
    }
    for (Op op : when.guards().stream().allMatch(this::holds) ? when.then() : when.otherwise()) {
      if (op instanceof Op.When inner) {
        choose(inner, left, steps);
      } else {
        steps.add(op);
      }
    }
  }

  private List<Entry> apply(List<Op> steps) {
    int before = changes.size();
    List<Entry> read = new ArrayList<>();
    for (Op step : steps) {
      if (step instanceof Op.Put put) {
        var entry = new Entry(put.key(), put.value(), put.lease(), revision + 1);
        entries.put(put.key(), entry);
        changes.add(entry);
      } else if (step instanceof Op.Delete delete) {
        Map<String, Entry> doomed = within(delete.span());
        doomed.keySet().forEach(key -> changes.add(new Entry(key, Bytes.EMPTY, 0, revision + 1)));
        doomed.clear();
      } else if (step instanceof Op.Get get) {
        long limit = get.limit() == 0 ? Long.MAX_VALUE : get.limit();
        within(get.span()).values().stream().limit(limit).forEach(read::add);
      }
    }
    revision += changes.size() > before ? 1 : 0;
    return read;
  }

  private boolean holds(Guard guard) {
    if (guard instanceof Guard.Absent absent) {
      return within(absent.span()).isEmpty();
    } else if (guard instanceof Guard.Holds holds) {
      return test(holds.key(), entry -> entry.value().equals(holds.value()));
    } else if (guard instanceof Guard.Below below) {
      byte[] bound = below.value().toArray();
      return test(below.key(), entry -> Arrays.compareUnsigned(entry.value().toArray(), bound) < 0);
    }
    var written = (Guard.WrittenSince) guard;
    return test(written.key(), entry -> entry.revision() >= written.revision());
  }

  private boolean test(String key, Predicate<Entry> condition) {
    return Optional.ofNullable(entries.get(key)).filter(condition).isPresent();
  }

  private Map<String, Entry> within(Span span) {
    return entries.subMap(span.from(), span.to());
  }
}
