package dev.etx.appserver.internal.replica;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.register.ClosedRegisters;
import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.appserver.internal.spi.ReplicaBoard;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Suspects a replica whose heartbeat is stale, or whose sessions are gone. A frozen process keeps
 * its sessions, so both count.
 *
 * <p>Only the first few replicas read all the heartbeats all the time. The others read them less
 * often the more there are, or when they have a reason, so the load grows with the fleet and not
 * with its square.
 */
final class ReplicaDetector implements FailureDetector {
  private static final int WATCHERS = 3;

  /** Kept here since a last heartbeat may put a retired incarnation's entry back. */
  final ClosedRegisters closed = new ClosedRegisters();

  private final Incarnation self;
  private final Voters alone;
  private final ReplicaSettings settings;
  private final ReplicaBoard board;
  private final Scheduler scheduler;
  private final RegisterObserver observer;
  private final List<Runnable> listeners = new ArrayList<>();
  private final NavigableSet<Incarnation> trusted = new TreeSet<>();
  private final Set<Incarnation> stale = new HashSet<>();
  private final Set<Incarnation> probing = new HashSet<>();

  /** When each was found to have no session. */
  private final Map<Incarnation, Long> gone = new TreeMap<>();

  private Map<Incarnation, String> names = Map.of();
  private boolean listing;
  private long beatsSinceList;
  private long lastBeatMillis;
  private boolean hasBeaten;

  /** Since when this replica's own heartbeats have been on time. */
  private long steadyMillis;

  ReplicaDetector(
      Incarnation self,
      ReplicaSettings settings,
      ReplicaBoard board,
      Scheduler scheduler,
      RegisterObserver observer) {
    this.self = self;
    this.alone = new Voters(List.of(self), 1);
    this.settings = settings;
    this.board = board;
    this.scheduler = scheduler;
    this.observer = observer;
  }

  @Override
  public Incarnation self() {
    return self;
  }

  @Override
  public boolean trusts(Incarnation incarnation) {
    return incarnation.equals(self) || trusted.contains(incarnation);
  }

  /** One that has no entry may be an older server, or a listed member. */
  @Override
  public boolean suspects(Incarnation incarnation) {
    return stale.contains(incarnation) || gone.containsKey(incarnation);
  }

  /** An attempt's only voter is its owner. */
  @Override
  public Voters voters() {
    return alone;
  }

  @Override
  public Map<Incarnation, String> members() {
    Map<Incarnation, String> members = new TreeMap<>(names);
    members.put(self, settings.name());
    return members;
  }

  @Override
  public boolean canDecide(Voters voters) {
    return voters.equals(alone) || (isInTouch() && trusted.containsAll(voters.list()));
  }

  @Override
  public int rank(Incarnation suspect) {
    return isWatcher() ? 0 : 1;
  }

  @Override
  public int rank(Voters voters) {
    return isWatcher() || voters.equals(alone) ? 0 : 1;
  }

  @Override
  public int rankForUpkeep() {
    return trusted.headSet(self).size();
  }

  @Override
  public void onChange(Runnable listener) {
    listeners.add(listener);
  }

  @Override
  public void doubt(Incarnation owner) {
    if (!owner.equals(self) && !suspects(owner) && probing.add(owner)) {
      list();
      board.isGone(owner, reply -> onProbed(owner, reply));
    }
  }

  /** Whether this replica reaches the home, so that what it believes is recent. */
  boolean isInTouch() {
    return hasBeaten && scheduler.nowMillis() - lastBeatMillis < settings.timeoutMillis();
  }

  boolean hasCompany() {
    return isInTouch() && !trusted.isEmpty();
  }

  Set<Incarnation> others() {
    return names.keySet();
  }

  /** This replica's own heartbeat has been written. */
  void beaten() {
    long now = scheduler.nowMillis();
    if (!hasBeaten || isLate(now - lastBeatMillis)) {
      steadyMillis = now;
    }
    hasBeaten = true;
    lastBeatMillis = now;
  }

  void tick(boolean watched) {
    long now = scheduler.nowMillis();
    // With no heartbeat to clear it, a suspicion is dropped and looked into again.
    gone.entrySet()
        .removeIf(
            each ->
                !names.containsKey(each.getKey())
                    && now - each.getValue() > 2 * settings.timeoutMillis());
    if (++beatsSinceList >= (watched || isWatcher() ? 1 : trusted.size() / 2)) {
      list();
    }
  }

  private boolean isWatcher() {
    return rankForUpkeep() < WATCHERS;
  }

  private boolean isLate(long silentMillis) {
    return silentMillis > settings.timeoutMillis() - settings.beatMillis();
  }

  void list() {
    if (!listing) {
      listing = true;
      beatsSinceList = 0;
      long askedMillis = scheduler.nowMillis();
      board.list(
          reply -> {
            listing = false;
            reply.match(entries -> onListed(entries, askedMillis), fault -> {});
          });
    }
  }

  /** A database that stalls or restarts makes everyone late, so one that was late judges nobody. */
  private void onListed(List<ReplicaBoard.Presence> entries, long askedMillis) {
    long now = scheduler.nowMillis();
    if (entries.stream()
        .noneMatch(
            entry -> entry.incarnation().equals(self) && !isLate(Math.abs(entry.silentMillis())))) {
      steadyMillis = now;
    }
    boolean steady = now - steadyMillis >= settings.timeoutMillis();
    Map<Incarnation, String> before = names;
    names = new TreeMap<>();
    boolean changed = false;
    for (ReplicaBoard.Presence entry : entries) {
      if (closed.isRetired(entry.incarnation())) {
        board.remove(entry.incarnation(), reply -> {});
      } else if (!entry.incarnation().equals(self)) {
        names.put(entry.incarnation(), entry.name());
        changed |= judge(entry.incarnation(), Math.abs(entry.silentMillis()), askedMillis, steady);
      }
    }
    stale.retainAll(names.keySet());
    before.forEach(
        (other, name) -> {
          if (!names.containsKey(other) && trusted.remove(other)) {
            observer.left(name, other);
          }
        });
    if (changed) {
      listeners.forEach(Runnable::run);
    }
  }

  private boolean judge(Incarnation other, long silentMillis, long askedMillis, boolean steady) {
    if (silentMillis > settings.timeoutMillis()) {
      boolean news = steady && stale.add(other);
      if (news) {
        distrust(other);
      }
      return news;
    }
    stale.remove(other);
    gone.computeIfPresent(
        other, (same, since) -> askedMillis - silentMillis > since ? null : since);
    boolean news = !suspects(other) && trusted.add(other);
    if (news) {
      observer.trusted(requireNonNull(names.get(other)), other);
    }
    return news;
  }

  private void onProbed(Incarnation owner, DatabaseReply<Boolean> reply) {
    scheduler.after(settings.beatMillis() / 4, () -> probing.remove(owner));
    if (reply.equals(DatabaseReply.ok(true))) {
      gone.put(owner, scheduler.nowMillis());
      distrust(owner);
      listeners.forEach(Runnable::run);
    }
  }

  private void distrust(Incarnation other) {
    if (trusted.remove(other)) {
      observer.suspected(requireNonNull(names.get(other)), other);
    }
  }
}
