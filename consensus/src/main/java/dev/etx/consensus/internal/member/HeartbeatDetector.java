package dev.etx.consensus.internal.member;

import dev.etx.appserver.internal.register.FailureDetector;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.consensus.internal.message.MemberList;
import dev.etx.consensus.internal.message.MessageSender;
import dev.etx.consensus.internal.message.PeerMessage;
import dev.etx.consensus.internal.message.PeerMessage.Heartbeat;
import dev.etx.consensus.internal.message.PeerMessage.Leave;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Suspects a peer whose connection closes, at once, and one that is silent, after an adaptive
 * timeout. Heartbeats say whom their sender hears and trusts. The first exposes a link that works
 * one way only; the second keeps one bad link from condemning an incarnation that others reach.
 */
final class HeartbeatDetector implements FailureDetector {
  /** Bounds a heartbeat's lists, however many incarnations are alive at once. */
  private static final int MAX_HEARD = 4 * Voters.MAX;

  private final String name;
  private final MemberList roster;
  private final List<String> members;
  private final Incarnation self;
  private final MessageSender network;
  private final HeartbeatTiming timing;
  private final RegisterObserver observer;
  private final Map<Incarnation, PeerContact> contacts = new LinkedHashMap<>();
  private final Set<String> departed = new HashSet<>();
  private final List<Runnable> listeners = new ArrayList<>();

  private List<Incarnation> heard = List.of();
  private List<Incarnation> trusted = List.of();
  private Set<Incarnation> vouchedFor = Set.of();
  private Voters voters;
  private long sequence;

  HeartbeatDetector(
      String name,
      MemberList roster,
      Incarnation self,
      MessageSender network,
      HeartbeatTiming timing,
      RegisterObserver observer) {
    this.name = name;
    this.roster = roster;
    this.members = roster.all();
    this.self = self;
    this.network = network;
    this.timing = timing;
    this.observer = observer;
    voters = roster.voters(name, new TreeMap<>(Map.of(name, self)));
  }

  @Override
  public Incarnation self() {
    return self;
  }

  @Override
  public boolean trusts(Incarnation incarnation) {
    return incarnation.equals(self) || trusted.contains(incarnation);
  }

  @Override
  public boolean suspects(Incarnation incarnation) {
    return !trusts(incarnation) && !vouchedFor.contains(incarnation);
  }

  @Override
  public Voters voters() {
    return voters;
  }

  @Override
  public Map<Incarnation, String> members() {
    Map<Incarnation, String> names = new LinkedHashMap<>();
    names.put(self, name);
    contacts.values().forEach(contact -> names.put(contact.incarnation, contact.member));
    return names;
  }

  @Override
  public boolean hasLeft(String member) {
    return departed.contains(member);
  }

  @Override
  public void onChange(Runnable listener) {
    listeners.add(listener);
  }

  /** The member that an incarnation belongs to, if it has ever been heard from. */
  @Nullable String memberOf(Incarnation incarnation) {
    PeerContact contact = contacts.get(incarnation);
    return contact == null ? null : contact.member;
  }

  Set<Incarnation> known() {
    return contacts.keySet();
  }

  /** Any message is a sign of life. */
  void received(String member, Incarnation from, PeerMessage message) {
    PeerContact contact = contacts.get(from);
    boolean news = contact == null || !contact.isHeard();
    if (contact == null) {
      contact = new PeerContact(member, from, timing);
      contacts.put(from, contact);
      departed.remove(member);
    }
    contact.spoke();
    if (message instanceof Heartbeat heartbeat) {
      news |= contact.reported(heartbeat);
    } else if (message instanceof Leave && !contact.hasLeft()) {
      contact.left();
      departed.add(member);
      observer.left(member, from);
      news = true;
    }
    if (news) {
      reconsider();
    }
  }

  void disconnected(String member) {
    contacts.values().stream()
        .filter(c -> c.member.equals(member))
        .forEach(PeerContact::disconnected);
    reconsider();
  }

  void forget(Incarnation incarnation) {
    PeerContact contact = contacts.get(incarnation);
    if (contact != null) {
      contact.retired();
      reconsider();
      contacts.remove(incarnation);
    }
  }

  void tick() {
    contacts.values().forEach(PeerContact::tick);
    reconsider();
    beat();
  }

  void broadcast(PeerMessage message) {
    for (String member : members) {
      if (!member.equals(name)) {
        network.send(self, member, message);
      }
    }
  }

  void beat() {
    broadcast(new Heartbeat(sequence++, heard, trusted));
  }

  private void reconsider() {
    List<Incarnation> nowHeard = new ArrayList<>();
    List<Incarnation> nowTrusted = new ArrayList<>();
    Set<Incarnation> nowVouchedFor = new HashSet<>();
    for (PeerContact contact : contacts.values()) {
      if (contact.isHeard() && nowHeard.size() < MAX_HEARD) {
        nowHeard.add(contact.incarnation);
        if (contact.hears(self)) {
          nowTrusted.add(contact.incarnation);
          nowVouchedFor.addAll(contact.trusted());
        }
      }
    }
    contacts.values().stream()
        .filter(PeerContact::hasEnded)
        .forEach(c -> nowVouchedFor.remove(c.incarnation));

    boolean trustChanged = !nowTrusted.equals(trusted);
    boolean news = trustChanged || !nowHeard.equals(heard);
    boolean changed = trustChanged || !nowVouchedFor.equals(vouchedFor);
    heard = List.copyOf(nowHeard);
    vouchedFor = nowVouchedFor;
    if (trustChanged) {
      trust(List.copyOf(nowTrusted));
    }
    if (news) {
      beat(); // Peers wait for this incarnation's word before they suspect or trust.
    }
    if (changed) {
      listeners.forEach(Runnable::run);
    }
  }

  /** Of two live incarnations of one member, the one met later votes. */
  private void trust(List<Incarnation> nowTrusted) {
    SortedMap<String, Incarnation> byMember = new TreeMap<>();
    for (PeerContact contact : contacts.values()) {
      boolean before = trusted.contains(contact.incarnation);
      if (nowTrusted.contains(contact.incarnation)) {
        byMember.put(contact.member, contact.incarnation);
        if (!before) {
          observer.trusted(contact.member, contact.incarnation);
        }
      } else if (before && !contact.hasLeft()) {
        departed.remove(contact.member);
        observer.suspected(contact.member, contact.incarnation);
      }
    }
    byMember.put(name, self);
    trusted = nowTrusted;
    voters = roster.voters(name, byMember);
  }
}
