package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.ClosedRegisters;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.NumberRanges;
import dev.etx.appserver.internal.register.RegisterName.Issued;
import dev.etx.etcd.internal.store.StoreEntry;
import dev.etx.etcd.internal.store.TxnCondition;
import dev.etx.etcd.internal.store.TxnOperation;
import dev.etx.etcd.internal.store.TxnResult;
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
 * issuer closes one in etcd, through its {@link WatermarkWriter}; another voter closes it for
 * itself alone.
 */
final class IssuedRegisters {
  private static final long CHECK_MILLIS = 500;

  private final EtcdContext context;
  private final KeyLayout keys;
  private final LeaseSession session;
  private final ClosedRegisters closed;
  private final Map<UUID, Map<Issued, CachedRegister<Issued>>> held = new LinkedHashMap<>();
  private final Set<CachedRegister<Issued>> unsent = new LinkedHashSet<>();
  private final BatchWriter<CachedRegister<Issued>> checks;
  private final BatchWriter<Incarnation> retirements;
  private long checkedMillis;

  IssuedRegisters(EtcdContext context, LeaseSession session, ClosedRegisters closed) {
    this.context = context;
    this.session = session;
    this.closed = closed;
    keys = context.keys();
    checks = new BatchWriter<>(session, this::reads, this::closeMissing);
    retirements = new BatchWriter<>(session, this::removals, (issuers, applied) -> {});
    checkedMillis = context.nowMillis();
  }

  void write(Issued name, Bytes value, Consumer<Optional<Bytes>> done) {
    if (closed.covers(name)) {
      done.accept(Optional.empty());
      return;
    }
    CachedRegister<Issued> register = of(name.subject()).get(name);
    if (register == null) {
      register = new CachedRegister<>(name, context.stamp(value));
      held.computeIfAbsent(name.subject(), request -> new LinkedHashMap<>(2)).put(name, register);
      send(register);
    }
    register.await(done);
  }

  Optional<Bytes> read(Issued name) {
    return Optional.ofNullable(of(name.subject()).get(name)).flatMap(CachedRegister::value);
  }

  Stream<Issued> names() {
    return all().map(register -> register.name);
  }

  Stream<Issued> names(UUID request) {
    return of(request).keySet().stream();
  }

  void close(Issued name) {
    closed.add(name.issuer(), NumberRanges.NONE.with(name.number()));
    CachedRegister<Issued> register = of(name.subject()).get(name);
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
    closed.add(issuer, NumberRanges.ALL);
    names().filter(closed::covers).toList().forEach(this::close);
  }

  /** Repeats failed writes, and asks whether live issuers have closed what is held here. */
  void tick(Predicate<Incarnation> isLive) {
    List<CachedRegister<Issued>> due = List.copyOf(unsent);
    unsent.clear();
    due.forEach(this::send);
    if (context.nowMillis() - checkedMillis >= CHECK_MILLIS) {
      checkedMillis = context.nowMillis();
      for (CachedRegister<Issued> register : all().toList()) {
        Incarnation issuer = register.name.issuer();
        if (register.isDecided() && !issuer.equals(context.self()) && isLive.test(issuer)) {
          checks.add(register);
        }
      }
    }
    checks.send();
    retirements.send();
  }

  private void send(CachedRegister<Issued> register) {
    Issued name = register.name;
    String key = key(name);
    TxnOperation put = new TxnOperation.Put(key, register.proposal, TxnOperation.NO_LEASE);
    TxnCondition open =
        new TxnCondition.Below(
            keys.watermark(name.issuer()), StampedValue.number(name.number() + 1));
    TxnOperation write =
        new TxnOperation.When(
            List.of(TxnCondition.absent(key), open),
            List.of(put),
            List.of(
                TxnOperation.when(
                    List.of(new TxnCondition.Holds(key, WatermarkWriter.PLACEHOLDER)), put)));
    session.transact(
        List.of(write, TxnOperation.get(key)),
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

  private void decide(CachedRegister<Issued> register, StoreEntry entry) {
    register.decide(entry, context);
    register.answer();
  }

  private List<TxnOperation> reads(List<CachedRegister<Issued>> registers) {
    return registers.stream().map(register -> TxnOperation.get(key(register.name))).toList();
  }

  private void closeMissing(List<CachedRegister<Issued>> registers, TxnResult applied) {
    for (CachedRegister<Issued> register : registers) {
      Optional<StoreEntry> stored = applied.find(key(register.name));
      if (stored.isEmpty()) {
        close(register.name);
      } else if (!register.isFrom(stored.get())) {
        session.distrust(stored.get()); // A verdict is written once.
        return;
      }
    }
  }

  private List<TxnOperation> removals(List<Incarnation> issuers) {
    return issuers.stream()
        .map(
            issuer ->
                TxnOperation.when(
                    List.of(),
                    TxnOperation.delete(keys.live(issuer)),
                    TxnOperation.delete(keys.issuer(issuer)),
                    TxnOperation.delete(keys.watermark(issuer)),
                    new TxnOperation.Delete(keys.decisions(issuer))))
        .toList();
  }

  private boolean isHeld(Issued name) {
    return of(name.subject()).containsKey(name);
  }

  private Map<Issued, CachedRegister<Issued>> of(UUID request) {
    return held.getOrDefault(request, Map.of());
  }

  private Stream<CachedRegister<Issued>> all() {
    return held.values().stream().flatMap(registers -> registers.values().stream());
  }

  private String key(Issued name) {
    return keys.decision(name.issuer(), name.number());
  }
}
