package dev.etx.appserver.internal.replica;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.ClosedRegisters;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.NumberRanges;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.RegisterObserver;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.WriteOnceRegisters;
import dev.etx.appserver.internal.spi.ReplicaBoard;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * Registers whose only voter is this replica. An owner register is won only if no other replica
 * shows that it is running the request, which is enough to make most duplicates wait.
 */
final class ReplicaRegisters implements WriteOnceRegisters {
  /** A home that takes longer is not waited for, since the answer only saves work. */
  private static final long LOOK_MILLIS = 200;

  /** More would queue in front of the calls that free a dead replica's locks. */
  private static final int MAX_LOOKS = 16;

  private final ReplicaDetector detector;
  private final ReplicaBoard board;
  private final Scheduler scheduler;
  private final RegisterObserver observer;
  private final Runnable onClaim;
  private final ClosedRegisters closed;
  private final Map<UUID, Map<RegisterName, Bytes>> bySubject = new LinkedHashMap<>();
  private int looks;

  ReplicaRegisters(
      ReplicaDetector detector,
      ReplicaBoard board,
      Scheduler scheduler,
      RegisterObserver observer,
      Runnable onClaim) {
    this.detector = detector;
    this.closed = detector.closed;
    this.board = board;
    this.scheduler = scheduler;
    this.observer = observer;
    this.onClaim = onClaim;
  }

  @Override
  public void write(RegisterName name, Bytes value, Consumer<Optional<Bytes>> done) {
    if (closed.covers(name) || read(name).isPresent()) {
      done.accept(read(name));
      return;
    }
    bySubject.computeIfAbsent(name.subject(), subject -> new LinkedHashMap<>()).put(name, value);
    observer.decided(name, value, 0);
    if (name instanceof RegisterName.Shared claim && detector.hasCompany()) {
      onClaim.run();
      unlessRunElsewhere(claim, value, done);
    } else {
      done.accept(Optional.of(value));
    }
  }

  private void unlessRunElsewhere(
      RegisterName.Shared claim, Bytes value, Consumer<Optional<Bytes>> done) {
    if (looks >= MAX_LOOKS) {
      done.accept(Optional.of(value));
      return;
    }
    looks++;
    var answered = new AtomicBoolean();
    Consumer<List<Incarnation>> answer =
        runners -> {
          if (answered.getAndSet(true)) {
            return;
          }
          runners.forEach(detector::doubt);
          if (runners.stream()
              .anyMatch(other -> !other.equals(detector.self()) && detector.trusts(other))) {
            forget(claim);
            done.accept(Optional.empty());
          } else {
            done.accept(Optional.of(value));
          }
        };
    Scheduler.Timer timer = scheduler.after(LOOK_MILLIS, () -> answer.accept(List.of()));
    board.runners(
        claim.subject(),
        reply -> {
          looks--;
          timer.cancel();
          reply.match(answer, fault -> answer.accept(List.of()));
        });
  }

  /** Whether an attempt of a request has won an owner register here, and is still open. */
  boolean isRunning(UUID request) {
    return bySubject.getOrDefault(request, Map.of()).entrySet().stream()
        .anyMatch(
            register ->
                register.getKey() instanceof RegisterName.Shared
                    && !isClosed(Attempt.decode(register.getValue()).decisionRegister()));
  }

  Set<UUID> subjects() {
    return bySubject.keySet();
  }

  @Override
  public Optional<Bytes> read(RegisterName name) {
    return Optional.ofNullable(bySubject.getOrDefault(name.subject(), Map.of()).get(name));
  }

  @Override
  public Collection<RegisterName> held() {
    return bySubject.values().stream().flatMap(some -> some.keySet().stream()).toList();
  }

  @Override
  public Collection<RegisterName> held(UUID subject) {
    return List.copyOf(bySubject.getOrDefault(subject, Map.of()).keySet());
  }

  @Override
  public void forget(RegisterName.Shared name) {
    drop(name);
  }

  @Override
  public void close(RegisterName.Issued name) {
    closed.add(name.issuer(), NumberRanges.NONE.with(name.number()));
    drop(name);
  }

  @Override
  public void closeAll(Incarnation issuer) {
    closed.add(issuer, NumberRanges.ALL);
    board.remove(issuer, reply -> detector.list());
  }

  @Override
  public boolean isClosed(RegisterName.Issued name) {
    return closed.covers(name);
  }

  @Override
  public boolean isRetired(Incarnation issuer) {
    return closed.isRetired(issuer);
  }

  @Override
  public Set<Incarnation> remembered() {
    return Set.copyOf(detector.others());
  }

  private void drop(RegisterName name) {
    Map<RegisterName, Bytes> registers = bySubject.get(name.subject());
    if (registers != null && registers.remove(name) != null) {
      observer.dropped(name);
      if (registers.isEmpty()) {
        bySubject.remove(name.subject());
      }
    }
  }
}
