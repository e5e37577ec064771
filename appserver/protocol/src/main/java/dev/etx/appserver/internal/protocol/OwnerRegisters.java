package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.RegisterName;
import dev.etx.appserver.internal.register.Scheduler;
import dev.etx.appserver.internal.register.Voters;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;

/**
 * The owner registers, the paper's regA: which attempt runs a request next.
 *
 * <p>They keep a handler from running twice at once, and tell cleaners of open attempts. Safety
 * does not rest on them: if two servers ever write different registers, or one that was forgotten,
 * the request's unique receipt still lets only one attempt commit.
 */
final class OwnerRegisters {
  /** A register that has not decided by now has lost its quorum, and the next one is tried. */
  private static final long WRITE_MILLIS = 1_000;

  private final NodeContext context;
  private final DecisionRegisters decisions;
  private final OwnerAnnouncer announcements;
  private Set<RegisterName> undecidedBefore = Set.of();

  OwnerRegisters(NodeContext context, DecisionRegisters decisions) {
    this.context = context;
    this.decisions = decisions;
    announcements = new OwnerAnnouncer(context, decisions);
  }

  void start() {
    context.scheduler().every(context.settings().sweepMillis(), this::forgetFinished);
    context.scheduler().every(context.settings().fenceAfterMillis(), this::forgetStuck);
  }

  /** Whether an attempt of this request may yet commit, as far as is known here. */
  boolean isRunning(UUID request) {
    for (RegisterName name : context.registers().held(request)) {
      if (winner(name).filter(attempt -> !isOver(attempt)).isPresent()) {
        return true;
      }
    }
    return announcements.isPending(request);
  }

  /** The paper's j: one more than that of any register of the request that has decided here. */
  long nextIndex(UUID request) {
    long next = 0;
    for (RegisterName name : context.registers().held(request)) {
      if (winner(name).isPresent()) {
        next = Math.max(next, name.number() + 1);
      }
    }
    return next;
  }

  /** Asks that an attempt be the request's next, and says whether it won. */
  void write(Attempt attempt, long index, Consumer<Boolean> done) {
    Bytes value = attempt.encode();
    var once = new OnceCallback<>(done);
    Scheduler.Timer timer = context.scheduler().after(WRITE_MILLIS, () -> once.accept(false));
    context
        .registers()
        .write(
            register(attempt, index),
            value,
            winner -> {
              timer.cancel();
              once.accept(winner.filter(value::equals).isPresent());
            });
  }

  /** Whether nothing is known here of any attempt of the request. */
  boolean isUnheardOf(UUID request) {
    return !announcements.isPending(request) && context.registers().held(request).isEmpty();
  }

  /** Makes an attempt the first of a request that no other server has seen, without waiting. */
  void announce(Attempt attempt) {
    announcements.add(attempt);
  }

  /** The attempts that have won a register held here, and are not closed. */
  List<Attempt> winners() {
    List<Attempt> winners = new ArrayList<>();
    for (RegisterName name : context.registers().held()) {
      winner(name).filter(attempt -> !decisions.isClosed(attempt)).ifPresent(winners::add);
    }
    return winners;
  }

  /** A register that others are already writing, or else a new one. */
  private RegisterName register(Attempt attempt, long index) {
    UUID request = attempt.request();
    for (RegisterName name : context.registers().held(request)) {
      if (isUndecided(name) && context.detector().canDecide(name.voters())) {
        return name;
      }
    }
    Voters voters = context.detector().voters();
    int first = Math.floorMod(request.getLeastSignificantBits(), voters.list().size());
    return new RegisterName.Shared(request, index, voters.startingWith(voters.coordinator(first)));
  }

  private boolean isOver(Attempt attempt) {
    return decisions.isOver(attempt)
        || (context.detector().suspects(attempt.owner()) && !decisions.isWithinReach(attempt));
  }

  private Optional<Attempt> winner(RegisterName name) {
    return name instanceof RegisterName.Shared
        ? context.registers().read(name).map(Attempt::decode)
        : Optional.empty();
  }

  private boolean isUndecided(RegisterName name) {
    return name instanceof RegisterName.Shared && context.registers().read(name).isEmpty();
  }

  private void forgetFinished() {
    for (RegisterName name : context.registers().held()) {
      if (winner(name).filter(this::isFinished).isPresent()) {
        context.registers().forget((RegisterName.Shared) name);
      }
    }
  }

  /** On etcd, those who wait learn that an attempt is over when its owner forgets the register. */
  private boolean isFinished(Attempt attempt) {
    return decisions.isClosed(attempt)
        || (attempt.owner().equals(context.self()) && decisions.isAborted(attempt));
  }

  private void forgetStuck() {
    Set<RegisterName> undecided = new HashSet<>();
    for (RegisterName name : context.registers().held()) {
      if (isUndecided(name) && undecidedBefore.contains(name)) {
        context.registers().forget((RegisterName.Shared) name);
      } else if (isUndecided(name)) {
        undecided.add(name);
      }
    }
    undecidedBefore = undecided;
  }
}
