package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.etcd.internal.store.KeyValueStore;
import dev.etx.etcd.internal.store.LeaseTime;
import dev.etx.etcd.internal.store.StoreEntry;
import dev.etx.etcd.internal.store.StoreReply;
import dev.etx.etcd.internal.store.TxnCondition;
import dev.etx.etcd.internal.store.TxnOperation;
import dev.etx.etcd.internal.store.TxnResult;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * An incarnation's lease and its records, and the only way in which it reads or writes anything.
 *
 * <p>Every transaction is guarded by those records. So an incarnation that has been given up, or
 * whose etcd has lost data, learns nothing more from a register: another value may have been there.
 */
final class LeaseSession {
  private final EtcdContext context;
  private final KeyLayout keys;
  private final Incarnation self;
  private Runnable onJoined = () -> {};
  private long lease = TxnOperation.NO_LEASE;
  private LeaseTime leaseTime;
  private long clusterId;
  private long newestRevision;

  /** When the watermark was last known to be written. Zero until this incarnation has joined. */
  private long writtenRevision;

  private long renewedMillis;
  private boolean busy;
  private boolean troubled;
  private boolean ended;
  private boolean endingAll;

  LeaseSession(EtcdContext context) {
    this.context = context;
    keys = context.keys();
    self = context.self();
    leaseTime = new LeaseTime(context.settings().leaseSeconds());
  }

  void start(Runnable joined) {
    onJoined = joined;
    tick();
  }

  void tick() {
    if (busy || ended) {
      return;
    }
    if (lease == TxnOperation.NO_LEASE) {
      grant();
    } else if (context.nowMillis() - renewedMillis >= leaseTime.renewalMillis()) {
      renew();
    } else if (!isJoined()) {
      join();
    }
  }

  boolean isJoined() {
    return writtenRevision > 0 && !ended;
  }

  /** Whether a transaction has failed since the watermark was last written. */
  boolean isTroubled() {
    return troubled;
  }

  long lease() {
    return lease;
  }

  /** As etcd last granted it. */
  LeaseTime leaseTime() {
    return leaseTime;
  }

  long newestRevision() {
    return newestRevision;
  }

  /** From now on, an etcd that lacks this write has lost data. */
  void wroteWatermark(long revision) {
    writtenRevision = revision;
    troubled = false;
  }

  /** Neither callback runs once the incarnation is lost. */
  void transact(List<TxnOperation> ops, Consumer<TxnResult> done, Runnable failed) {
    if (!isJoined()) {
      failed.run();
      return;
    }
    long floor = newestRevision;
    List<TxnCondition> stillMine =
        List.of(
            TxnCondition.exists(keys.live(self)),
            new TxnCondition.WrittenSince(keys.watermark(self), writtenRevision));
    Runnable trouble =
        () -> {
          troubled = true;
          failed.run();
        };
    context
        .store()
        .transact(stillMine, ops, input(applied -> check(applied, floor, done), trouble));
  }

  /** Ends the incarnation before it can act on a register that something else has written. */
  void distrust(StoreEntry entry) {
    lose("found " + ForeignWrites.describe(entry));
  }

  /**
   * Ends the incarnation. One that is still in good standing says so, by writing its issuer key
   * again as it deletes its live key. Revoking first would get it reported as a suspect.
   */
  void leave() {
    boolean joined = isJoined();
    ended = true;
    KeyValueStore store = context.store();
    long ownLease = lease;
    if (joined) {
      store.transact(
          List.of(TxnCondition.exists(keys.live(self))),
          List.of(putIssuer(), TxnOperation.delete(keys.live(self))),
          reply -> store.revoke(ownLease));
    } else if (ownLease != TxnOperation.NO_LEASE && !endingAll) {
      store.revoke(ownLease);
    }
  }

  private void check(TxnResult applied, long floor, Consumer<TxnResult> done) {
    if (applied.clusterId() != clusterId) {
      lose("got an answer from another etcd cluster than the one it joined");
    } else if (applied.revision() < floor) {
      endAllUnlessGivenUp();
      lose("found that etcd has lost data: it is back at revision " + applied.revision());
    } else if (!applied.held()) {
      endAllUnlessGivenUp();
      lose("has lost its lease or its record in etcd");
    } else {
      newestRevision = Math.max(newestRevision, applied.revision());
      applied.entries().stream()
          .filter(this::isMalformedRegister)
          .findFirst()
          .ifPresentOrElse(this::distrust, () -> done.accept(applied));
    }
  }

  private boolean isMalformedRegister(StoreEntry entry) {
    return keys.isAmongRegisters(entry.key())
        && !(keys.namesRegister(entry.key()) && StampedValue.isWellFormed(entry.value(), 0));
  }

  /**
   * If this incarnation is still listed as live, it was not given up: etcd has lost data. A voter
   * that saw none of that data cannot tell, and would fill a lost register with another verdict as
   * soon as this lease ends. So every incarnation is struck off first, in one step. The guard also
   * keeps a late copy, or the next one to notice, from ending their successors.
   */
  private void endAllUnlessGivenUp() {
    endingAll = true;
    KeyValueStore store = context.store();
    long ownLease = lease;
    store.transact(
        List.of(TxnCondition.exists(keys.live(self))),
        List.of(new TxnOperation.Delete(keys.allLive())),
        reply -> reply.match(applied -> store.revoke(ownLease), () -> {}));
  }

  /**
   * The cluster is noted before joining, since others may name this voter before it has a reply.
   */
  private void grant() {
    Consumer<KeyValueStore.GrantedLease> granted =
        given -> {
          lease = given.id();
          leaseTime = given.time();
          clusterId = given.clusterId();
          renewedMillis = context.nowMillis();
          join();
        };
    context.store().grant(context.settings().leaseSeconds(), alone(granted));
  }

  private void renew() {
    long askedMillis = context.nowMillis();
    Consumer<Optional<LeaseTime>> renewed =
        granted -> {
          leaseTime = granted.orElse(leaseTime);
          renewedMillis = askedMillis;
          if (granted.isEmpty()) {
            lose("has lost its lease in etcd");
          } else if (!isJoined()) {
            join();
          }
        };
    context.store().renew(lease, alone(renewed));
  }

  /**
   * A copy that comes after the retirement finds the gate while the lease lasts, and after that
   * fails as a whole.
   */
  private void join() {
    TxnOperation records =
        TxnOperation.when(
            List.of(TxnCondition.absent(keys.issuer(self)), TxnCondition.absent(keys.gate(self))),
            putIssuer(),
            new TxnOperation.Put(
                keys.watermark(self), StampedValue.number(0), TxnOperation.NO_LEASE),
            new TxnOperation.Put(keys.live(self), label(), lease),
            new TxnOperation.Put(keys.gate(self), StampedValue.number(0), lease));
    context
        .store()
        .transact(
            List.of(),
            List.of(records, TxnOperation.get(keys.watermark(self))),
            alone(applied -> check(applied, 0, this::joined)));
  }

  private TxnOperation putIssuer() {
    return new TxnOperation.Put(keys.issuer(self), label(), TxnOperation.NO_LEASE);
  }

  private Bytes label() {
    return Bytes.of(context.settings().label().getBytes(StandardCharsets.UTF_8));
  }

  private void joined(TxnResult applied) {
    writtenRevision = applied.find(keys.watermark(self)).orElseThrow().revision();
    onJoined.run();
  }

  private void lose(String why) {
    ended = true;
    context.inputs().lose(why);
  }

  /** For the calls about the lease, of which one is under way at a time. */
  private <T> Consumer<StoreReply<T>> alone(Consumer<T> done) {
    busy = true;
    return input(
        value -> {
          busy = false;
          done.accept(value);
        },
        () -> busy = false);
  }

  private <T> Consumer<StoreReply<T>> input(Consumer<T> done, Runnable failed) {
    return reply ->
        context
            .inputs()
            .whileAlive(
                () -> {
                  if (!ended) {
                    reply.match(done, failed);
                  }
                });
  }
}
