package dev.etx.verification.internal.simulation.etcd;

import dev.etx.etcd.internal.store.KeyRange;
import dev.etx.etcd.internal.store.KeyValueStore;
import dev.etx.etcd.internal.store.LeaseTime;
import dev.etx.etcd.internal.store.StoreReply;
import dev.etx.etcd.internal.store.TxnCondition;
import dev.etx.etcd.internal.store.TxnOperation;
import dev.etx.etcd.internal.store.TxnResult;
import dev.etx.verification.internal.simulation.engine.InjectedFault;
import dev.etx.verification.internal.simulation.engine.SimulatedProcess;
import dev.etx.verification.internal.simulation.engine.SimulationContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One process's calls to etcd. Any may be lost either way, or land long after its deadline. */
record SimulatedEtcdConnection(
    SimulatedEtcd etcd, SimulationContext stage, SimulatedProcess machine, long callMillis)
    implements KeyValueStore {

  @Override
  public void transact(
      List<TxnCondition> guards, List<TxnOperation> ops, Consumer<StoreReply<TxnResult>> done) {
    boolean decision =
        ops.get(0) instanceof TxnOperation.When write && !write.otherwise().isEmpty();
    call(decision ? etcd.holdDecision(machine) : 0, () -> etcd.transact(guards, ops), done);
  }

  @Override
  public void grant(long seconds, Consumer<StoreReply<GrantedLease>> done) {
    call(0, () -> new StoreReply.Ok<>(etcd.grant()), done);
  }

  @Override
  public void renew(long lease, Consumer<StoreReply<Optional<LeaseTime>>> done) {
    var time = Optional.of(new LeaseTime(SimulatedEtcd.LEASE_SECONDS));
    call(0, () -> new StoreReply.Ok<>(etcd.extend(lease) ? time : Optional.empty()), done);
  }

  @Override
  public void revoke(long lease) {
    send(0, () -> etcd.revoke(lease));
  }

  @Override
  public Runnable watch(KeyRange span, long fromRevision, Watcher watcher) {
    var stream =
        new SimulatedEtcd.Stream(
            span,
            entry -> {
              if (isReachable()) {
                stage.time().after(stage.latencyMillis(), () -> watcher.changed(entry));
              }
            },
            oldest -> stage.time().after(stage.latencyMillis(), () -> watcher.ended(oldest)));
    if (isReachable()) {
      etcd.open(stream, fromRevision);
    } else {
      stream.ended().accept(0);
    }
    return () -> etcd.close(stream);
  }

  private <T> void call(
      int heldMillis, Supplier<StoreReply<T>> effect, Consumer<StoreReply<T>> done) {
    List<Consumer<StoreReply<T>>> waiting = new ArrayList<>(List.of(done));
    Consumer<StoreReply<T>> once =
        reply -> {
          if (!waiting.isEmpty()) {
            waiting.remove(0).accept(reply);
          }
        };
    // A connection that breaks fails its calls at once, though they may have left already.
    boolean breaks = !etcd.isUp() || stage.strikes(InjectedFault.CONNECTION_LOST);
    stage.time().after(breaks ? 1 : callMillis, () -> once.accept(new StoreReply.Failed<>()));
    send(
        heldMillis + (breaks && etcd.isUp() ? stage.lateMillis() : 0),
        () -> {
          StoreReply<T> reply = effect.get();
          send(0, () -> once.accept(reply));
        });
    // etcd repeats no call, so this fault stands for a compaction behind broken watches.
    if (stage.strikes(InjectedFault.MESSAGE_DUPLICATED) && stage.dice().chance(0.1)) {
      etcd.breakWatches();
      etcd.compact();
    }
  }

  /** A call crosses twice and a lease needs several, so each crossing is spared half the time. */
  private void send(int heldMillis, Runnable arrival) {
    boolean spared = stage.dice().chance(0.5);
    if (isReachable() && (spared || !stage.strikes(InjectedFault.MESSAGE_LOST))) {
      boolean late = !spared && stage.strikes(InjectedFault.MESSAGE_LATE);
      Runnable arrive =
          () -> {
            if (etcd.isUp()) {
              arrival.run();
            }
          };
      stage.time().after(heldMillis + (late ? stage.lateMillis() : stage.latencyMillis()), arrive);
    }
  }

  private boolean isReachable() {
    return etcd.isUp() && machine.cutOffMillis(SimulatedEtcd.NAME) == 0;
  }
}
