package dev.etx.verification.internal.simulation.etcd;

import dev.etx.etcd.internal.store.Applied;
import dev.etx.etcd.internal.store.Guard;
import dev.etx.etcd.internal.store.LeaseTime;
import dev.etx.etcd.internal.store.Op;
import dev.etx.etcd.internal.store.Reply;
import dev.etx.etcd.internal.store.Span;
import dev.etx.etcd.internal.store.Store;
import dev.etx.verification.internal.simulation.engine.Machine;
import dev.etx.verification.internal.simulation.engine.Mishap;
import dev.etx.verification.internal.simulation.engine.Stage;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** One process's calls to etcd. Any may be lost either way, or land long after its deadline. */
record Connection(SimulatedEtcd etcd, Stage stage, Machine machine, long callMillis)
    implements Store {

  @Override
  public void transact(List<Guard> guards, List<Op> ops, Consumer<Reply<Applied>> done) {
    boolean decision = ops.get(0) instanceof Op.When write && !write.otherwise().isEmpty();
    call(decision ? etcd.holdDecision(machine) : 0, () -> etcd.transact(guards, ops), done);
  }

  @Override
  public void grant(long seconds, Consumer<Reply<Lease>> done) {
    call(0, () -> new Reply.Ok<>(etcd.grant()), done);
  }

  @Override
  public void renew(long lease, Consumer<Reply<Optional<LeaseTime>>> done) {
    var time = Optional.of(new LeaseTime(SimulatedEtcd.LEASE_SECONDS));
    call(0, () -> new Reply.Ok<>(etcd.extend(lease) ? time : Optional.empty()), done);
  }

  @Override
  public void revoke(long lease) {
    send(0, () -> etcd.revoke(lease));
  }

  @Override
  public Runnable watch(Span span, long fromRevision, Watcher watcher) {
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

  private <T> void call(int heldMillis, Supplier<Reply<T>> effect, Consumer<Reply<T>> done) {
    List<Consumer<Reply<T>>> waiting = new ArrayList<>(List.of(done));
    Consumer<Reply<T>> once =
        reply -> {
          if (!waiting.isEmpty()) {
            waiting.remove(0).accept(reply);
          }
        };
    // A connection that breaks fails its calls at once, though they may have left already.
    boolean breaks = !etcd.isUp() || stage.strikes(Mishap.CONNECTION_LOST);
    stage.time().after(breaks ? 1 : callMillis, () -> once.accept(new Reply.Failed<>()));
    send(
        heldMillis + (breaks && etcd.isUp() ? stage.lateMillis() : 0),
        () -> {
          Reply<T> reply = effect.get();
          send(0, () -> once.accept(reply));
        });
    // etcd repeats no call, so this fault stands for a compaction behind broken watches.
    if (stage.strikes(Mishap.MESSAGE_DUPLICATED) && stage.dice().chance(0.1)) {
      etcd.breakWatches();
      etcd.compact();
    }
  }

  /** A call crosses twice and a lease needs several, so each crossing is spared half the time. */
  private void send(int heldMillis, Runnable arrival) {
    boolean spared = stage.dice().chance(0.5);
    if (isReachable() && (spared || !stage.strikes(Mishap.MESSAGE_LOST))) {
      boolean late = !spared && stage.strikes(Mishap.MESSAGE_LATE);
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
