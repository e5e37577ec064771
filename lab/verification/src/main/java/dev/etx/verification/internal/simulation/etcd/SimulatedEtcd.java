package dev.etx.verification.internal.simulation.etcd;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.etcd.internal.store.KeyRange;
import dev.etx.etcd.internal.store.KeyValueStore;
import dev.etx.etcd.internal.store.LeaseTime;
import dev.etx.etcd.internal.store.StoreEntry;
import dev.etx.etcd.internal.store.StoreReply;
import dev.etx.etcd.internal.store.TxnCondition;
import dev.etx.etcd.internal.store.TxnOperation;
import dev.etx.etcd.internal.store.TxnResult;
import dev.etx.verification.internal.simulation.engine.SimulatedProcess;
import dev.etx.verification.internal.simulation.engine.SimulationContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.ToIntFunction;

/** An etcd cluster as one linearizable store, with its leases, its watches and its mishaps. */
public final class SimulatedEtcd {
  /** Its name among the things that a process can be cut off from. */
  public static final String NAME = "etcd";

  public static final int LEASE_SECONDS = 2;

  private final SimulationContext stage;
  private final Map<Long, Long> expiryMillis = new HashMap<>();
  private final List<StoreEntry> history = new ArrayList<>();
  private final List<Stream> streams = new ArrayList<>();
  private SimulatedKeyspace keyspace = new SimulatedKeyspace();
  private ToIntFunction<SimulatedProcess> onDecision = sender -> 0;
  private long compactedRevision;
  private long downUntilMillis;
  private long lastLease;

  /** An open watch. */
  record Stream(KeyRange span, Consumer<StoreEntry> changed, LongConsumer ended) {}

  public SimulatedEtcd(SimulationContext stage) {
    this.stage = stage;
  }

  /** One process's connection. */
  public KeyValueStore from(SimulatedProcess machine, long callMillis) {
    return new SimulatedEtcdConnection(this, stage, machine, callMillis);
  }

  /** The listener runs as a decision is sent, and says how long to hold that call back. */
  public void onDecision(ToIntFunction<SimulatedProcess> listener) {
    onDecision = listener;
  }

  public List<String> keys() {
    return keyspace.entries().stream().map(StoreEntry::key).toList();
  }

  /** No lease ends meanwhile, and each starts afresh afterwards, as under a new leader. */
  public void goDown(long millis) {
    downUntilMillis = stage.time().nowMillis() + millis;
    breakWatches();
    keyspace.leases().forEach(this::extend);
  }

  public void heal() {
    goDown(0);
  }

  /** Takes a snapshot, and returns what restores it. */
  public Runnable snapshot() {
    SimulatedKeyspace taken = keyspace.restored();
    return () -> {
      if (taken.clusterId() > keyspace.clusterId()) {
        keyspace = taken;
        compact();
        goDown(stage.latencyMillis());
      }
    };
  }

  /** Ends the lease of a server that may be in perfect health. */
  public void expire(Incarnation incarnation) {
    keyspace.entries().stream()
        .filter(entry -> entry.key().endsWith("/live/" + incarnation))
        .findFirst()
        .ifPresent(entry -> revoke(entry.lease()));
  }

  boolean isUp() {
    return stage.time().nowMillis() >= downUntilMillis;
  }

  int holdDecision(SimulatedProcess sender) {
    return onDecision.applyAsInt(sender);
  }

  StoreReply<TxnResult> transact(List<TxnCondition> guards, List<TxnOperation> ops) {
    StoreReply<TxnResult> reply = keyspace.transact(guards, ops);
    publish();
    return reply;
  }

  KeyValueStore.GrantedLease grant() {
    keyspace.leases().add(++lastLease);
    extend(lastLease);
    return new KeyValueStore.GrantedLease(
        lastLease, keyspace.clusterId(), new LeaseTime(LEASE_SECONDS));
  }

  boolean extend(long lease) {
    long nowMillis = stage.time().nowMillis();
    long dueMillis = Math.max(nowMillis, downUntilMillis) + LEASE_SECONDS * 1000L;
    expiryMillis.put(lease, dueMillis);
    Runnable expire =
        () -> {
          if (expiryMillis.remove(lease, dueMillis)) {
            revoke(lease);
          }
        };
    stage.time().after(dueMillis - nowMillis, expire);
    return keyspace.leases().contains(lease);
  }

  void revoke(long lease) {
    keyspace.revoke(lease);
    publish();
  }

  void open(Stream stream, long fromRevision) {
    if (fromRevision < compactedRevision) {
      stream.ended().accept(compactedRevision);
    } else {
      streams.add(stream);
      history.stream().filter(e -> e.revision() >= fromRevision).forEach(e -> offer(stream, e));
    }
  }

  void close(Stream stream) {
    streams.remove(stream);
  }

  void compact() {
    compactedRevision = keyspace.revision();
    history.removeIf(entry -> entry.revision() != compactedRevision);
  }

  void breakWatches() {
    streams.forEach(stream -> stream.ended().accept(0));
    streams.clear();
  }

  private void publish() {
    for (StoreEntry change : keyspace.takeChanges()) {
      history.add(change);
      streams.forEach(stream -> offer(stream, change));
    }
  }

  private static void offer(Stream stream, StoreEntry change) {
    if (change.key().compareTo(stream.span().from()) >= 0
        && change.key().compareTo(stream.span().to()) < 0) {
      stream.changed().accept(change);
    }
  }
}
