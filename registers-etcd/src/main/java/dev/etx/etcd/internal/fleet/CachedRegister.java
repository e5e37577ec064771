package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.etcd.internal.store.StoreEntry;
import java.util.ArrayDeque;
import java.util.Optional;
import java.util.Queue;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A register that this incarnation is writing or has read, and those who wait for its value. */
final class CachedRegister<N extends RegisterName> {
  final N name;

  /** As it is to be stored. Empty if the register was only read. */
  final Bytes proposal;

  private final Queue<Consumer<Optional<Bytes>>> writers = new ArrayDeque<>(1);
  private @Nullable StoreEntry entry;
  private Optional<Bytes> value = Optional.empty();

  CachedRegister(N name, Bytes proposal) {
    this.name = name;
    this.proposal = proposal;
  }

  Optional<Bytes> value() {
    return value;
  }

  boolean isDecided() {
    return entry != null;
  }

  /** The value as stored, if it is known and its writer holds this lease. */
  Optional<Bytes> storedUnder(long lease) {
    return Optional.ofNullable(entry)
        .filter(known -> known.lease() == lease)
        .map(StoreEntry::value);
  }

  /** Whether a reading at this revision would have found the value that is known here. */
  boolean wasDecidedBy(long revision) {
    return entry != null && entry.revision() <= revision;
  }

  boolean isFrom(StoreEntry stored) {
    return entry != null && entry.revision() == stored.revision();
  }

  void await(Consumer<Optional<Bytes>> writer) {
    writers.add(writer);
    if (isDecided()) {
      answer();
    }
  }

  void decide(StoreEntry stored, EtcdContext context) {
    entry = stored;
    value = Optional.of(context.unstamp(stored.value()));
    context.observer().decided(name, value.get(), 0);
  }

  void drop(EtcdContext context) {
    value = Optional.empty();
    context.observer().dropped(name);
    answer();
  }

  /** One at a time: if a writer's callback drops the register, the rest are told so instead. */
  void answer() {
    while (!writers.isEmpty()) {
      writers.remove().accept(value);
    }
  }
}
