package dev.etx.appserver.internal.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.port.DatabasePort;
import dev.etx.appserver.internal.port.DatabaseReply;
import dev.etx.appserver.internal.port.ProtocolObserver;
import dev.etx.appserver.internal.port.ReceiptArchive;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.consensus.internal.member.ConsensusMember;
import dev.etx.consensus.internal.member.HeartbeatTiming;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** A cluster of one finds a branch of servers that it has never heard. Times are simulated. */
class LoneServerTest implements Scheduler {
  private final TreeMap<Long, List<Runnable>> timers = new TreeMap<>();
  private final List<Object> fenced = new ArrayList<>();
  private long nowMillis;

  @Test
  void itsOwnEarlierIncarnationIsFencedAtOnce() {
    startBeside(new Voters(List.of(new Incarnation(2)), 1));

    runUntil(1000);

    assertThat(fenced).containsExactly(new Incarnation(2));
  }

  @Test
  void membersOfALongerListAreFencedOnlyOnceTheirBranchIsOverdue() {
    var voters = new Voters(List.of(new Incarnation(2), new Incarnation(3)), 2);
    startBeside(voters);

    runUntil(ProtocolSettings.DEFAULT.overdueMillis() - 1);
    assertThat(fenced).isEmpty();

    runUntil(ProtocolSettings.DEFAULT.overdueMillis() + 1000);
    assertThat(fenced).containsExactlyElementsOf(voters.list());
  }

  private void startBeside(Voters voters) {
    var member =
        new ConsensusMember(
            "a",
            List.of("a"),
            new Incarnation(1),
            (from, to, message) -> {},
            this,
            HeartbeatTiming.DEFAULT,
            RegisterObserver.NONE);
    new ProtocolNode(
            member.registers(),
            member.detector(),
            member.peers(),
            List.of(holding(new Attempt(new UUID(0, 0), 0, voters))),
            this,
            new SplittableRandom(1),
            ProtocolSettings.DEFAULT,
            ProtocolObserver.NONE)
        .start();
  }

  /** A database with one prepared branch and no receipt, in which other calls never end. */
  @SuppressWarnings("unchecked")
  private DatabasePort holding(Attempt attempt) {
    Class<?>[] ports = {DatabasePort.class, ReceiptArchive.class};
    return (DatabasePort)
        Proxy.newProxyInstance(
            getClass().getClassLoader(),
            ports,
            (self, method, arguments) -> {
              Consumer<Object> reply =
                  value ->
                      after(
                          1,
                          () ->
                              ((Consumer<Object>) arguments[arguments.length - 1])
                                  .accept(DatabaseReply.ok(value)));
              switch (method.getName()) {
                case "prepared" -> reply.accept(List.of(attempt));
                case "receipt" -> reply.accept(Optional.empty());
                case "fence" -> fenced.add(arguments[0]);
                default -> {}
              }
              return method.getName().equals("name") ? "east" : self;
            });
  }

  private void runUntil(long millis) {
    while (timers.firstKey() <= millis) {
      nowMillis = timers.firstKey();
      timers.remove(nowMillis).forEach(Runnable::run);
    }
  }

  @Override
  public long nowMillis() {
    return nowMillis;
  }

  @Override
  public Timer after(long delayMillis, Runnable task) {
    List<Runnable> due = timers.computeIfAbsent(nowMillis + delayMillis, at -> new ArrayList<>());
    due.add(task);
    return () -> due.remove(task);
  }
}
