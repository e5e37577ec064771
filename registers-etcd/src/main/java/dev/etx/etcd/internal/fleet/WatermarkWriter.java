package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.NumberRanges;
import dev.etx.etcd.internal.store.KeyRange;
import dev.etx.etcd.internal.store.StoreEntry;
import dev.etx.etcd.internal.store.TxnCondition;
import dev.etx.etcd.internal.store.TxnOperation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;

/**
 * Rewrites an incarnation's watermark, at least once a second. That closes its finished registers
 * in etcd and removes their keys, in one transaction. It also shows that etcd takes writes, and
 * leaves a mark that an older snapshot of etcd would lack.
 *
 * <p>Below the watermark a register is closed unless it has a key. An attempt that is still open
 * when the watermark passes gets a placeholder, so a slow one keeps no other key from being
 * removed.
 */
final class WatermarkWriter {
  /** Shorter than any {@link StampedValue} value. */
  static final Bytes PLACEHOLDER = Bytes.of((byte) 0);

  private static final long BUSY_MILLIS = 250;
  private static final long IDLE_MILLIS = 1_000;

  /** Time to try the other endpoints, before requests are turned away. */
  private static final long GRACE_MILLIS = 500;

  /** Three times this stays under etcd's limit of 128 operations in a transaction. */
  private static final int MAX_HOLES = 32;

  private final EtcdContext context;
  private final LeaseSession session;
  private final Supplier<NumberRanges> closed;

  /** The numbers below the watermark that still have a key. */
  private final Set<Long> holes = new TreeSet<>();

  private long watermark;
  private long writtenMillis;
  private long healthyUntilMillis;
  private boolean writing;

  WatermarkWriter(EtcdContext context, LeaseSession session, Supplier<NumberRanges> closed) {
    this.context = context;
    this.session = session;
    this.closed = closed;
  }

  /** Joining has written the first watermark. */
  void start() {
    written();
  }

  boolean isHealthy() {
    return session.isJoined() && context.nowMillis() < healthyUntilMillis;
  }

  void tick() {
    long sinceMillis = context.nowMillis() - writtenMillis;
    if (!writing && (session.isTroubled() || sinceMillis >= BUSY_MILLIS)) {
      PulseStep step = nextStep();
      boolean news = step.watermark() > watermark || !step.filled().isEmpty();
      if (news || session.isTroubled() || sinceMillis >= IDLE_MILLIS) {
        write(step);
      }
    }
  }

  /** Numbers are only ever added to the closed, so a step covers any earlier one that failed. */
  private PulseStep nextStep() {
    NumberRanges numbers = closed.get();
    long[] bounds = numbers.bounds();
    List<Long> skipped = new ArrayList<>();
    long next = watermark;
    for (int range = 0; range < bounds.length; range += 2) {
      while (next < bounds[range] && skipped.size() < MAX_HOLES) {
        skipped.add(next++);
      }
      if (next >= bounds[range]) {
        next = Math.max(next, bounds[range + 1]);
      }
    }
    return new PulseStep(
        next, skipped, holes.stream().filter(numbers::contains).limit(MAX_HOLES).toList());
  }

  private void write(PulseStep step) {
    writing = true;
    session.transact(
        operations(step),
        applied -> {
          writing = false;
          StoreEntry before = applied.entries().get(0);
          if (!isOwn(before.value(), step)) {
            session.distrust(before);
            return;
          }
          watermark = step.watermark();
          holes.addAll(step.skipped());
          step.filled().forEach(holes::remove);
          session.wroteWatermark(applied.revision());
          written();
        },
        () -> {
          writing = false;
          healthyUntilMillis = Math.min(healthyUntilMillis, context.nowMillis() + GRACE_MILLIS);
        });
  }

  /** A write that failed may have raised the watermark, but not beyond the present step. */
  private boolean isOwn(Bytes stored, PulseStep step) {
    long number = stored.length() == Long.BYTES ? stored.buffer().getLong() : -1;
    return number >= watermark && number <= step.watermark();
  }

  /** The guards keep a late copy from lowering the watermark or bringing a placeholder back. */
  private List<TxnOperation> operations(PulseStep step) {
    String key = context.keys().watermark(context.self());
    List<TxnOperation> ops = new ArrayList<>(List.of(TxnOperation.get(key)));
    // etcd holds only a put without guards of its own against its quota. This one stops a fleet
    // from filling the disk, and clears the last note on the way.
    ops.add(
        new TxnOperation.Put(context.keys().notes(context.self()), Bytes.EMPTY, session.lease()));
    ops.add(
        TxnOperation.when(
            List.of(new TxnCondition.Below(key, StampedValue.number(step.watermark() + 1))),
            new TxnOperation.Put(
                key, StampedValue.number(step.watermark()), TxnOperation.NO_LEASE)));
    var advancing = new TxnCondition.Below(key, StampedValue.number(step.watermark()));
    long from = watermark;
    for (long hole : step.skipped()) {
      remove(from, hole, ops);
      ops.add(
          TxnOperation.when(
              List.of(advancing, TxnCondition.absent(decision(hole))),
              new TxnOperation.Put(decision(hole), PLACEHOLDER, TxnOperation.NO_LEASE)));
      from = hole + 1;
    }
    remove(from, step.watermark(), ops);
    step.filled().forEach(hole -> ops.add(TxnOperation.delete(decision(hole))));
    return ops;
  }

  private void remove(long from, long to, List<TxnOperation> ops) {
    if (from < to) {
      ops.add(new TxnOperation.Delete(new KeyRange(decision(from), decision(to))));
    }
  }

  private String decision(long number) {
    return context.keys().decision(context.self(), number);
  }

  private void written() {
    writtenMillis = context.nowMillis();
    healthyUntilMillis =
        writtenMillis + IDLE_MILLIS + session.leaseTime().callMillis() + GRACE_MILLIS;
  }

  /**
   * One move of the watermark.
   *
   * @param skipped the open numbers that it passes
   * @param filled those passed earlier that have closed since
   */
  private record PulseStep(long watermark, List<Long> skipped, List<Long> filled) {}
}
