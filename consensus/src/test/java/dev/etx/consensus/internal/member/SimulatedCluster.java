package dev.etx.consensus.internal.member;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.appserver.internal.register.WriteOnceRegisters;
import dev.etx.consensus.internal.message.MemberList;
import dev.etx.consensus.internal.message.MessageSender;
import dev.etx.consensus.internal.message.PeerMessage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiPredicate;

/** Members on a simulated network and clock. The same calls always give the same run. */
final class SimulatedCluster {
  /** What the network does with a message: the delay of each copy that arrives. */
  interface Weather {
    Weather CALM = (from, to, message) -> List.of(1L);

    List<Long> delaysMillis(String from, String to, PeerMessage message);
  }

  private record Event(long atMillis, long order, Runnable task) {}

  private final PriorityQueue<Event> events =
      new PriorityQueue<>(
          Comparator.comparingLong(Event::atMillis).thenComparingLong(Event::order));
  private final List<String> names;
  private final Map<String, Life> alive = new TreeMap<>();
  private final Map<RegisterName, Map<Incarnation, Bytes>> decisions = new HashMap<>();
  private Weather weather = Weather.CALM;
  private long nowMillis;
  private long serial;
  private int latestRound;

  /** Starts members named a, b, c and so on, and lets them meet. */
  SimulatedCluster(int size) {
    names = List.of("a", "b", "c", "d", "e").subList(0, size);
    names.forEach(this::start);
    run(10);
  }

  List<String> names() {
    return names;
  }

  List<Life> alive() {
    return List.copyOf(alive.values());
  }

  Life get(String name) {
    return alive.get(name);
  }

  Life start(String name) {
    return start(name, MemberList.of(names));
  }

  Life start(String name, MemberList roster) {
    Life life = new Life(name, roster);
    alive.put(name, life);
    life.member.start();
    return life;
  }

  /** Stops a member in silence, as a power cut does. */
  void crash(String name) {
    alive.remove(name);
  }

  void weather(Weather next) {
    weather = next;
  }

  /** Delivers, after a millisecond, only what goes over a link such as "ab" and passes a test. */
  void deliverOnly(BiPredicate<String, PeerMessage> passes) {
    weather((from, to, message) -> passes.test(from + to, message) ? List.of(1L) : List.of());
  }

  void run(long millis) {
    long until = nowMillis + millis;
    while (!events.isEmpty() && events.peek().atMillis <= until) {
      Event event = events.remove();
      nowMillis = event.atMillis;
      event.task.run();
    }
    nowMillis = until;
  }

  /** What each voter has decided, those that have since crashed or closed the register too. */
  Map<Incarnation, Bytes> decisions(RegisterName name) {
    return decisions.getOrDefault(name, Map.of());
  }

  /** The latest round in which any register was first decided. */
  int latestRound() {
    return latestRound;
  }

  private void later(long delayMillis, Runnable task) {
    events.add(new Event(nowMillis + delayMillis, serial++, task));
  }

  /** One incarnation, with its host. */
  final class Life implements MessageSender, Scheduler, RegisterObserver {
    final String name;
    final Incarnation id = new Incarnation(serial++);
    final ConsensusMember member;
    final List<String> reports = new ArrayList<>();

    private Life(String name, MemberList roster) {
      this.name = name;
      member = new ConsensusMember(name, roster, id, this, this, HeartbeatTiming.DEFAULT, this);
    }

    boolean isAlive() {
      return alive.get(name) == this;
    }

    WriteOnceRegisters registers() {
      return member.registers();
    }

    boolean trusts(Life other) {
      return member.detector().trusts(other.id);
    }

    boolean suspects(Life other) {
      return member.detector().suspects(other.id);
    }

    /** Names a register whose first round this incarnation coordinates. */
    RegisterName.Issued issue() {
      Voters voters = member.detector().voters().startingWith(id);
      return new RegisterName.Issued(new UUID(0, serial), serial++, voters);
    }

    /** Returns the list that the write's answers go to. */
    List<Optional<Bytes>> write(RegisterName register, Bytes value) {
      List<Optional<Bytes>> answers = new ArrayList<>();
      registers().write(register, value, answers::add);
      return answers;
    }

    @Override
    public void send(Incarnation from, String to, PeerMessage message) {
      for (long delayMillis : weather.delaysMillis(name, to, message)) {
        later(
            delayMillis,
            () ->
                Optional.ofNullable(alive.get(to))
                    .ifPresent(life -> life.member.receive(name, from, message)));
      }
    }

    @Override
    public long nowMillis() {
      return nowMillis;
    }

    @Override
    public Timer after(long delayMillis, Runnable task) {
      AtomicBoolean cancelled = new AtomicBoolean();
      later(
          delayMillis,
          () -> {
            if (isAlive() && !cancelled.get()) {
              task.run();
            }
          });
      return () -> cancelled.set(true);
    }

    @Override
    public void suspected(String peer, Incarnation incarnation) {
      reports.add("suspected " + peer);
    }

    @Override
    public void left(String peer, Incarnation incarnation) {
      reports.add("left " + peer);
    }

    @Override
    public void dropped(RegisterName register) {
      if (register instanceof RegisterName.Shared) {
        decisions.remove(register);
      }
    }

    @Override
    public void decided(RegisterName register, Bytes value, int round) {
      if (!decisions.containsKey(register)) {
        latestRound = Math.max(latestRound, round);
      }
      Bytes earlier = decisions.computeIfAbsent(register, key -> new HashMap<>()).put(id, value);
      assertThat(earlier).as("an earlier decision of %s on %s", name, register).isNull();
    }
  }
}
