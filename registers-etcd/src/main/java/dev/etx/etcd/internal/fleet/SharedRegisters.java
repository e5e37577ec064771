package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.RegisterName.Shared;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.etcd.internal.store.KeyRange;
import dev.etx.etcd.internal.store.StoreEntry;
import dev.etx.etcd.internal.store.TxnCondition;
import dev.etx.etcd.internal.store.TxnOperation;
import dev.etx.etcd.internal.store.TxnResult;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The owner registers. A key leaves out the voters, in which servers differ. It goes when its
 * winner forgets it or loses its lease, and a loser polls that one request until then.
 */
final class SharedRegisters {
  private final EtcdContext context;
  private final KeyLayout keys;
  private final LeaseSession session;
  private final Map<UUID, Map<Long, CachedRegister<Shared>>> held = new LinkedHashMap<>();
  private final Set<CachedRegister<Shared>> unsent = new LinkedHashSet<>();

  /** The requests in which another incarnation has won a register. */
  private final Set<UUID> followed = new LinkedHashSet<>();

  /** Had a write fail, which may yet land and leave a key that nobody knows of. */
  private final Set<CachedRegister<Shared>> unsure = new HashSet<>();

  private final BatchWriter<UUID> polls;
  private final BatchWriter<TxnCondition.Holds> removals;

  /** Each removal raises the gate in etcd to this, which bars every write that had failed. */
  private long failures;

  SharedRegisters(EtcdContext context, LeaseSession session) {
    this.context = context;
    this.session = session;
    keys = context.keys();
    polls =
        new BatchWriter<>(session, this::reads, (all, found) -> all.forEach(r -> learn(r, found)));
    removals = new BatchWriter<>(session, this::deletions, (removed, applied) -> {});
  }

  void write(Shared name, Bytes value, Consumer<Optional<Bytes>> done) {
    CachedRegister<Shared> register = find(name);
    if (register == null) {
      register = hold(name, context.stamp(value));
      send(register);
    }
    register.await(done);
  }

  Optional<Bytes> read(Shared name) {
    return Optional.ofNullable(find(name)).flatMap(CachedRegister::value);
  }

  Stream<Shared> names() {
    return held.keySet().stream().flatMap(this::names);
  }

  Stream<Shared> names(UUID request) {
    return of(request).values().stream().map(register -> register.name);
  }

  void forget(Shared name) {
    CachedRegister<Shared> register = find(name);
    if (register == null) {
      return;
    }
    held.computeIfPresent(
        name.subject(),
        (r, all) -> all.remove(name.number()) != null && all.isEmpty() ? null : all);
    unsent.remove(register);
    if (unsure.remove(register)) {
      remove(name, register.proposal);
    }
    register.storedUnder(session.lease()).ifPresent(stored -> remove(name, stored));
    register.drop(context);
  }

  void tick() {
    List<CachedRegister<Shared>> due = List.copyOf(unsent);
    unsent.clear();
    due.forEach(this::send);
    followed.removeIf(request -> of(request).values().stream().noneMatch(this::isAnothers));
    followed.forEach(polls::add);
    polls.send();
    removals.send();
  }

  /** A later register bars an earlier one too, whose key may have come and gone. */
  private void send(CachedRegister<Shared> register) {
    Shared name = register.name;
    KeyRange all = keys.owners(name.subject());
    TxnOperation write =
        TxnOperation.when(
            List.of(
                new TxnCondition.Absent(new KeyRange(key(name), all.to())),
                new TxnCondition.Below(
                    keys.gate(context.self()), StampedValue.number(failures + 1))),
            new TxnOperation.Put(key(name), register.proposal, session.lease()));
    session.transact(
        List.of(write, new TxnOperation.Get(all)),
        applied -> onWritten(register, applied),
        () -> onFailed(register));
  }

  private void onWritten(CachedRegister<Shared> register, TxnResult applied) {
    learn(register.name.subject(), applied);
    if (isHeld(register) && !register.isDecided()) {
      String key = key(register.name);
      if (applied.entries().stream().anyMatch(entry -> entry.key().compareTo(key) > 0)) {
        forget(register.name);
      } else {
        unsent.add(register); // The gate rose while it was on its way.
      }
    }
  }

  private void onFailed(CachedRegister<Shared> register) {
    failures++;
    if (!isHeld(register)) {
      remove(register.name, register.proposal);
      return;
    }
    unsure.add(register);
    if (!register.isDecided()) {
      unsent.add(register);
    }
  }

  /** Takes in a reading of all of a request's keys, and only then wakes those who wait. */
  private void learn(UUID request, TxnResult applied) {
    String folder = keys.owners(request).from();
    for (CachedRegister<Shared> register : List.copyOf(of(request).values())) {
      if (register.wasDecidedBy(applied.revision())
          && applied.find(key(register.name)).filter(register::isFrom).isEmpty()) {
        forget(register.name);
      }
    }
    List<CachedRegister<Shared>> decided = new ArrayList<>();
    for (StoreEntry entry : applied.entries()) {
      if (entry.key().startsWith(folder)) {
        CachedRegister<Shared> register = findOrHold(request, KeyLayout.lastNumber(entry.key()));
        if (!register.isDecided()) {
          unsent.remove(register);
          register.decide(entry, context);
          decided.add(register);
        }
      }
    }
    if (decided.stream().anyMatch(this::isAnothers)) {
      followed.add(request);
    }
    decided.forEach(CachedRegister::answer);
  }

  /** By its value, since the key may be another's by then. */
  private void remove(Shared name, Bytes stored) {
    removals.add(new TxnCondition.Holds(key(name), stored));
  }

  private List<TxnOperation> reads(List<UUID> requests) {
    return requests.stream()
        .<TxnOperation>map(request -> new TxnOperation.Get(keys.owners(request)))
        .toList();
  }

  private List<TxnOperation> deletions(List<TxnCondition.Holds> doomed) {
    String gate = keys.gate(context.self());
    Bytes height = StampedValue.number(failures);
    List<TxnOperation> ops = new ArrayList<>();
    ops.add(
        TxnOperation.when(
            List.of(new TxnCondition.Below(gate, height)),
            new TxnOperation.Put(gate, height, session.lease())));
    doomed.forEach(own -> ops.add(TxnOperation.when(List.of(own), TxnOperation.delete(own.key()))));
    return ops;
  }

  private CachedRegister<Shared> findOrHold(UUID request, long index) {
    CachedRegister<Shared> register = of(request).get(index);
    return register != null
        ? register
        : hold(new Shared(request, index, new Voters(List.of(context.self()), 1)), Bytes.EMPTY);
  }

  private CachedRegister<Shared> hold(Shared name, Bytes proposal) {
    var register = new CachedRegister<>(name, proposal);
    held.computeIfAbsent(name.subject(), request -> new TreeMap<>()).put(name.number(), register);
    return register;
  }

  private boolean isHeld(CachedRegister<Shared> register) {
    return register.equals(find(register.name));
  }

  private boolean isAnothers(CachedRegister<Shared> register) {
    return register.isDecided() && register.storedUnder(session.lease()).isEmpty();
  }

  private @Nullable CachedRegister<Shared> find(Shared name) {
    return of(name.subject()).get(name.number());
  }

  private Map<Long, CachedRegister<Shared>> of(UUID request) {
    return held.getOrDefault(request, Map.of());
  }

  private String key(Shared name) {
    return keys.owner(name.subject(), name.number());
  }
}
