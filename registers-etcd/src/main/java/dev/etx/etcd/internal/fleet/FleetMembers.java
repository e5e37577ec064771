package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.etcd.internal.store.StoreEntry;
import dev.etx.etcd.internal.store.TxnOperation;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Who has joined, and whose lease is alive. A watch only says when to read that again, so one that
 * misses a change, or stalls, can delay the news and never bend it.
 */
final class FleetMembers {
  private static final long REREAD_MILLIS = 5_000;
  private static final int MAX_STRANGERS = 1_024;

  private final EtcdContext context;
  private final LeaseSession session;
  private final ForeignWrites foreign;
  private final ResumingWatch changes;
  private final Consumer<Incarnation> onRetired;
  private NavigableMap<Incarnation, Server> live = new TreeMap<>();
  private Map<Incarnation, String> issuers = Map.of();

  /** Met in a branch or a register before any reading listed them. They may just have joined. */
  private final Set<Incarnation> unchecked = new LinkedHashSet<>();

  /** Those of the above that a later reading did not list either. */
  private final Set<Incarnation> strangers = new LinkedHashSet<>();

  private Runnable onChange = () -> {};
  private long readMillis;
  private boolean stale = true;
  private boolean reading;

  /** A live incarnation. */
  record Server(String label, long lease, long joinedRevision) {}

  FleetMembers(
      EtcdContext context,
      LeaseSession session,
      ForeignWrites foreign,
      Consumer<Incarnation> onRetired) {
    this.context = context;
    this.session = session;
    this.foreign = foreign;
    this.onRetired = onRetired;
    changes =
        new ResumingWatch(context, context.keys().roster(), e -> reread(), () -> stale = true);
  }

  void start(Runnable changed) {
    onChange = changed;
    changes.start(session.newestRevision() + 1);
    reread();
  }

  void stop() {
    changes.stop();
  }

  void tick() {
    if (stale || !unchecked.isEmpty() || context.nowMillis() - readMillis >= REREAD_MILLIS) {
      reread();
    }
  }

  /** In the order of the ring. Empty until the first reading. */
  NavigableMap<Incarnation, Server> live() {
    return live;
  }

  /** Those not yet retired, with their labels. */
  Map<Incarnation, String> issuers() {
    return issuers;
  }

  /** One that is unheard of gets the benefit of the doubt until the roster has been read again. */
  boolean isGone(Incarnation incarnation) {
    if (live.containsKey(incarnation)) {
      return false;
    }
    if (issuers.containsKey(incarnation) || strangers.contains(incarnation)) {
      return true;
    }
    if (unchecked.size() < MAX_STRANGERS) {
      unchecked.add(incarnation);
    }
    return false;
  }

  private void reread() {
    stale = reading || session.isTroubled();
    if (stale) {
      return;
    }
    reading = true;
    List<Incarnation> checking = List.copyOf(unchecked);
    List<TxnOperation> reads =
        new ArrayList<>(List.of(new TxnOperation.Get(context.keys().roster())));
    // A key there does no harm, but shows that something else writes under the prefix.
    context.keys().unused().forEach(span -> reads.add(new TxnOperation.Get(span, 1)));
    session.transact(
        reads,
        applied -> {
          reading = false;
          readMillis = context.nowMillis();
          update(applied.entries(), checking);
        },
        () -> {
          reading = false;
          stale = true;
        });
  }

  private void update(List<StoreEntry> entries, List<Incarnation> checked) {
    NavigableMap<Incarnation, Server> liveBefore = live;
    Map<Incarnation, String> issuersBefore = issuers;
    live = new TreeMap<>();
    issuers = new TreeMap<>();
    entries.forEach(this::add);
    for (Incarnation incarnation : checked) {
      unchecked.remove(incarnation);
      addStranger(incarnation);
    }
    for (Incarnation incarnation : issuersBefore.keySet()) {
      if (!issuers.containsKey(incarnation)) {
        addStranger(incarnation);
        onRetired.accept(incarnation);
      }
    }
    forEachMissing(liveBefore, live, (gone, server) -> reportGone(gone, server, entries));
    forEachMissing(
        live, liveBefore, (met, server) -> context.observer().trusted(server.label(), met));
    if (!live.equals(liveBefore) || !issuers.equals(issuersBefore) || !checked.isEmpty()) {
      onChange.run();
    }
  }

  /** One that leaves writes its issuer key again. See {@link LeaseSession#leave}. */
  private void reportGone(Incarnation gone, Server server, List<StoreEntry> entries) {
    String issuer = context.keys().issuer(gone);
    if (entries.stream()
        .anyMatch(e -> e.key().equals(issuer) && e.revision() > server.joinedRevision())) {
      context.observer().left(server.label(), gone);
    } else {
      context.observer().suspected(server.label(), gone);
    }
  }

  private void add(StoreEntry entry) {
    if (!context.keys().namesServer(entry.key())) {
      foreign.ignore(entry);
      return;
    }
    var incarnation = new Incarnation(KeyLayout.lastNumber(entry.key()));
    String label = new String(entry.value().toArray(), StandardCharsets.UTF_8);
    if (entry.key().equals(context.keys().issuer(incarnation))) {
      issuers.put(incarnation, label);
    } else if (entry.lease() == TxnOperation.NO_LEASE) {
      foreign.ignore(entry); // It would be a voter that never answers and is never suspected.
    } else {
      live.put(incarnation, new Server(label, entry.lease(), entry.revision()));
    }
  }

  private void addStranger(Incarnation incarnation) {
    if (strangers.add(incarnation) && strangers.size() > MAX_STRANGERS) {
      strangers.remove(strangers.iterator().next());
    }
  }

  private void forEachMissing(
      Map<Incarnation, Server> these,
      Map<Incarnation, Server> from,
      BiConsumer<Incarnation, Server> action) {
    these.forEach(
        (incarnation, server) -> {
          if (!from.containsKey(incarnation) && !incarnation.equals(context.self())) {
            action.accept(incarnation, server);
          }
        });
  }
}
