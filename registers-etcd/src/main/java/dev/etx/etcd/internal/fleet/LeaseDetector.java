package dev.etx.etcd.internal.fleet;

import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;

/**
 * Suspects an incarnation that has left or whose lease has ended, and so none while etcd is away.
 * The live ones form a ring, ordered by id, which picks voters and shares out the cleaning.
 */
final class LeaseDetector implements FailureDetector {
  /** More voters would make settling rarer, and give it more of them to stop. */
  private static final int VOTERS = 3;

  /** Part of an attempt's name, and never counted here. One would mark a replica with no list. */
  private static final int QUORUM = 2;

  private final EtcdContext context;
  private final Incarnation self;
  private final FleetMembers roster;
  private final WatermarkWriter pulse;
  private final List<Runnable> listeners = new ArrayList<>();
  private Voters voters;
  private boolean hadMajority;

  LeaseDetector(EtcdContext context, FleetMembers roster, WatermarkWriter pulse) {
    this.context = context;
    this.roster = roster;
    this.pulse = pulse;
    self = context.self();
    voters = new Voters(List.of(self), QUORUM);
  }

  @Override
  public Incarnation self() {
    return self;
  }

  @Override
  public boolean trusts(Incarnation incarnation) {
    return incarnation.equals(self) || roster.live().containsKey(incarnation);
  }

  @Override
  public boolean suspects(Incarnation incarnation) {
    return !incarnation.equals(self) && roster.isGone(incarnation);
  }

  /** This incarnation and the next on the ring. They alone may act on what etcd decides. */
  @Override
  public Voters voters() {
    return voters;
  }

  @Override
  public Map<Incarnation, String> members() {
    Map<Incarnation, String> members = new LinkedHashMap<>();
    members.put(self, context.settings().label());
    members.putAll(roster.issuers());
    return members;
  }

  /** The majority is etcd's own. */
  @Override
  public boolean hasMajority() {
    return pulse.isHealthy() && !roster.live().isEmpty();
  }

  @Override
  public boolean canDecide(Voters voters) {
    return !voters.list().stream().allMatch(this::suspects);
  }

  @Override
  public int rank(Incarnation suspect) {
    return ringFrom(suspect).indexOf(self);
  }

  @Override
  public int rank(Voters voters) {
    Set<Incarnation> order = new LinkedHashSet<>(voters.list());
    order.removeIf(this::suspects);
    if (!order.contains(self)) {
      order.addAll(ringFrom(voters.coordinator(0)));
    }
    return List.copyOf(order).indexOf(self);
  }

  @Override
  public int rankForUpkeep() {
    return roster.live().headMap(self).size();
  }

  @Override
  public void onChange(Runnable listener) {
    listeners.add(listener);
  }

  void tick() {
    if (hadMajority != hasMajority()) {
      changed();
    }
  }

  void changed() {
    List<Incarnation> next = ringFrom(self).stream().limit(VOTERS).toList();
    voters = new Voters(next, QUORUM);
    hadMajority = hasMajority();
    listeners.forEach(Runnable::run);
  }

  private List<Incarnation> ringFrom(Incarnation first) {
    NavigableSet<Incarnation> all = new TreeSet<>(roster.live().navigableKeySet());
    all.add(self);
    List<Incarnation> ring = new ArrayList<>(all.tailSet(first));
    ring.addAll(all.headSet(first));
    return ring;
  }
}
