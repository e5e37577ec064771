package dev.etx.etcd.internal.fleet;

import dev.etx.consensus.internal.message.Ranges;
import dev.etx.consensus.internal.register.Bytes;
import dev.etx.etcd.internal.store.Entry;
import dev.etx.etcd.internal.store.Guard;
import dev.etx.etcd.internal.store.Op;
import dev.etx.etcd.internal.store.Span;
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
final class Pulse {
  /** Shorter than any {@link Stamped} value. */
  static final Bytes PLACEHOLDER = Bytes.of((byte) 0);

  private static final long BUSY_MILLIS = 250;
  private static final long IDLE_MILLIS = 1_000;

  /** Time to try the other endpoints, before requests are turned away. */
  private static final long GRACE_MILLIS = 500;

  /** Three times this stays under etcd's limit of 128 operations in a transaction. */
  private static final int MAX_HOLES = 32;

  private final Context context;
  private final Session session;
  private final Supplier<Ranges> closed;

  /** The numbers below the watermark that still have a key. */
  private final Set<Long> holes = new TreeSet<>();

  private long watermark;
  private long writtenMillis;
  private long healthyUntilMillis;
  private boolean writing;

  Pulse(Context context, Session session, Supplier<Ranges> closed) {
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
      Step step = nextStep();
      boolean news = step.watermark() > watermark || !step.filled().isEmpty();
      if (news || session.isTroubled() || sinceMillis >= IDLE_MILLIS) {
        write(step);
      }
    }
  }

  /** Numbers are only ever added to the closed, so a step covers any earlier one that failed. */
  private Step nextStep() {
    Ranges numbers = closed.get();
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
    return new Step(
        next, skipped, holes.stream().filter(numbers::contains).limit(MAX_HOLES).toList());
  }

  private void write(Step step) {
    writing = true;
    session.transact(
        operations(step),
        applied -> {
          writing = false;
          Entry before = applied.entries().get(0);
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
  private boolean isOwn(Bytes stored, Step step) {
    long number = stored.length() == Long.BYTES ? stored.buffer().getLong() : -1;
    return number >= watermark && number <= step.watermark();
  }

  /** The guards keep a late copy from lowering the watermark or bringing a placeholder back. */
  private List<Op> operations(Step step) {
    String key = context.keys().watermark(context.self());
    List<Op> ops = new ArrayList<>(List.of(Op.get(key)));
    // etcd holds only a put without guards of its own against its quota. This one stops a fleet
    // from filling the disk, and clears the last note on the way.
    ops.add(new Op.Put(context.keys().notes(context.self()), Bytes.EMPTY, session.lease()));
    ops.add(
        Op.when(
            List.of(new Guard.Below(key, Stamped.number(step.watermark() + 1))),
            new Op.Put(key, Stamped.number(step.watermark()), Op.NO_LEASE)));
    var advancing = new Guard.Below(key, Stamped.number(step.watermark()));
    long from = watermark;
    for (long hole : step.skipped()) {
      remove(from, hole, ops);
      ops.add(
          Op.when(
              List.of(advancing, Guard.absent(decision(hole))),
              new Op.Put(decision(hole), PLACEHOLDER, Op.NO_LEASE)));
      from = hole + 1;
    }
    remove(from, step.watermark(), ops);
    step.filled().forEach(hole -> ops.add(Op.delete(decision(hole))));
    return ops;
  }

  private void remove(long from, long to, List<Op> ops) {
    if (from < to) {
      ops.add(new Op.Delete(new Span(decision(from), decision(to))));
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
  private record Step(long watermark, List<Long> skipped, List<Long> filled) {}
}
