package dev.etx.etcd.internal.fleet;

import dev.etx.consensus.internal.member.Watermarks;
import dev.etx.consensus.internal.message.Ranges;
import dev.etx.consensus.internal.register.Bytes;
import dev.etx.consensus.internal.register.Incarnation;
import dev.etx.consensus.internal.register.RegisterName.Issued;
import dev.etx.etcd.internal.store.Applied;
import dev.etx.etcd.internal.store.Entry;
import dev.etx.etcd.internal.store.Guard;
import dev.etx.etcd.internal.store.Op;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The decision registers. Their keys have no lease, so a verdict outlives its owner. Only the
 * issuer closes one in etcd, through its {@link Pulse}; another voter closes it for itself alone.
 */
final class IssuedRegisters {
  private static final long CHECK_MILLIS = 500;

  private final Context context;
  private final Keys keys;
  private final Session session;
  private final Watermarks closed;
  private final Map<UUID, Map<Issued, Held<Issued>>> held = new LinkedHashMap<>();
  private final Set<Held<Issued>> unsent = new LinkedHashSet<>();
  private final Batches<Held<Issued>> checks;
  private final Batches<Incarnation> retirements;
  private long checkedMillis;

  IssuedRegisters(Context context, Session session, Watermarks closed) {
    this.context = context;
    this.session = session;
    this.closed = closed;
    keys = context.keys();
    checks = new Batches<>(session, this::reads, this::closeMissing);
    retirements = new Batches<>(session, this::removals, (issuers, applied) -> {});
    checkedMillis = context.nowMillis();
  }

  void write(Issued name, Bytes value, Consumer<Optional<Bytes>> done) {
    if (closed.covers(name)) {
      done.accept(Optional.empty());
      return;
    }
    Held<Issued> register = of(name.subject()).get(name);
    if (register == null) {
      register = new Held<>(name, context.stamp(value));
      held.computeIfAbsent(name.subject(), request -> new LinkedHashMap<>(2)).put(name, register);
      send(register);
    }
    register.await(done);
  }

  Optional<Bytes> read(Issued name) {
    return Optional.ofNullable(of(name.subject()).get(name)).flatMap(Held::value);
  }

  Stream<Issued> names() {
    return all().map(register -> register.name);
  }

  Stream<Issued> names(UUID request) {
    return of(request).keySet().stream();
  }

  void close(Issued name) {
    closed.add(name.issuer(), Ranges.NONE.with(name.number()));
    Held<Issued> register = of(name.subject()).get(name);
    if (register != null) {
      held.computeIfPresent(
          name.subject(), (r, all) -> all.remove(name) != null && all.isEmpty() ? null : all);
      unsent.remove(register);
      register.drop(context);
    }
  }

  /** Removes all that etcd holds of an incarnation. With no watermark, no write of its succeeds. */
  void retire(Incarnation issuer) {
    onRetired(issuer);
    retirements.add(issuer);
  }

  void onRetired(Incarnation issuer) {
    closed.add(issuer, Ranges.ALL);
    names().filter(closed::covers).toList().forEach(this::close);
  }

  /** Repeats failed writes, and asks whether live issuers have closed what is held here. */
  void tick(Predicate<Incarnation> isLive) {
    List<Held<Issued>> due = List.copyOf(unsent);
    unsent.clear();
    due.forEach(this::send);
    if (context.nowMillis() - checkedMillis >= CHECK_MILLIS) {
      checkedMillis = context.nowMillis();
      for (Held<Issued> register : all().toList()) {
        Incarnation issuer = register.name.issuer();
        if (register.isDecided() && !issuer.equals(context.self()) && isLive.test(issuer)) {
          checks.add(register);
        }
      }
    }
    checks.send();
    retirements.send();
  }

  private void send(Held<Issued> register) {
    Issued name = register.name;
    String key = key(name);
    Op put = new Op.Put(key, register.proposal, Op.NO_LEASE);
    Guard open = new Guard.Below(keys.watermark(name.issuer()), Stamped.number(name.number() + 1));
    Op write =
        new Op.When(
            List.of(Guard.absent(key), open),
            List.of(put),
            List.of(Op.when(List.of(new Guard.Holds(key, Pulse.PLACEHOLDER)), put)));
    session.transact(
        List.of(write, Op.get(key)),
        applied -> {
          if (isHeld(name)) {
            applied.find(key).ifPresentOrElse(entry -> decide(register, entry), () -> close(name));
          }
        },
        () -> {
          if (isHeld(name)) {
            unsent.add(register);
          }
        });
  }

  private void decide(Held<Issued> register, Entry entry) {
    register.decide(entry, context);
    register.answer();
  }

  private List<Op> reads(List<Held<Issued>> registers) {
    return registers.stream().map(register -> Op.get(key(register.name))).toList();
  }

  private void closeMissing(List<Held<Issued>> registers, Applied applied) {
    for (Held<Issued> register : registers) {
      Optional<Entry> stored = applied.find(key(register.name));
      if (stored.isEmpty()) {
        close(register.name);
      } else if (!register.isFrom(stored.get())) {
        session.distrust(stored.get()); // A verdict is written once.
        return;
      }
    }
  }

  private List<Op> removals(List<Incarnation> issuers) {
    return issuers.stream()
        .map(
            issuer ->
                Op.when(
                    List.of(),
                    Op.delete(keys.live(issuer)),
                    Op.delete(keys.issuer(issuer)),
                    Op.delete(keys.watermark(issuer)),
                    new Op.Delete(keys.decisions(issuer))))
        .toList();
  }

  private boolean isHeld(Issued name) {
    return of(name.subject()).containsKey(name);
  }

  private Map<Issued, Held<Issued>> of(UUID request) {
    return held.getOrDefault(request, Map.of());
  }

  private Stream<Held<Issued>> all() {
    return held.values().stream().flatMap(registers -> registers.values().stream());
  }

  private String key(Issued name) {
    return keys.decision(name.issuer(), name.number());
  }
}
