package dev.etx.verification.internal.chaos.fault;

import dev.etx.testbed.internal.cluster.TransferStep;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * An endless series of faults that depends only on its seed. Kinds, and each kind's steps, are
 * dealt like cards, so that a run meets all of them before it meets any again.
 */
public final class FaultSchedule {
  /** These yield the lock times, so they open each round and come once more within it. */
  private static final List<FaultKind> MEASURED = List.of(FaultKind.KILL, FaultKind.FREEZE);

  /** Long enough, at times, for a suspected server to be fenced. */
  private static final int LONG_MILLIS = 7_000;

  private static final int SHORT_MILLIS = 1_500;

  private final Random random;
  private final List<FaultKind> kinds;
  private final RegisterSetup registers;
  private final Deque<FaultKind> round = new ArrayDeque<>();
  private final Map<FaultKind, Deque<TransferStep>> steps = new EnumMap<>(FaultKind.class);
  private int servers;
  private int largest;

  public FaultSchedule(long seed, Set<FaultKind> kinds, RegisterSetup registers, int servers) {
    // Random's first numbers barely differ between neighbouring seeds.
    this.random = new Random(new SplittableRandom(seed).nextLong());
    this.kinds = kinds.stream().sorted().toList();
    this.registers = registers;
    this.servers = servers;
  }

  public FaultPlan next() {
    if (round.isEmpty()) {
      MEASURED.stream().filter(kinds::contains).forEach(round::add);
      // What a set-up was chosen for comes early too, and twice as often as the rest.
      kinds.stream().filter(FaultKind::needsSetup).forEach(round::add);
      var deck = new ArrayList<>(kinds);
      if (kinds.contains(FaultKind.GROW)) {
        deck.add(FaultKind.GROW); // Four kinds shrink a fleet, and only this one grows it.
      }
      round.addAll(shuffled(deck));
    }
    FaultKind kind = round.remove();
    FleetSizes sizes =
        registers != RegisterSetup.CONSENSUS
            ? FleetSizes.pick(kind, servers, largest, random)
            : new FleetSizes(servers, servers);
    servers = sizes.after();
    largest = Math.max(largest, servers);
    return new FaultPlan(
        kind,
        sizes,
        random.nextInt(sizes.before()),
        step(kind),
        random.nextInt(2),
        random.nextBoolean(),
        Duration.ofMillis(random.nextInt(random.nextInt(3) == 0 ? LONG_MILLIS : SHORT_MILLIS)),
        Duration.ofMillis(random.nextInt(SHORT_MILLIS)));
  }

  private TransferStep step(FaultKind kind) {
    if (kind == FaultKind.DEADLOCK) {
      return TransferStep.COMPUTING;
    }
    Deque<TransferStep> left = steps.computeIfAbsent(kind, unused -> new ArrayDeque<>());
    if (left.isEmpty()) {
      left.addAll(shuffled(List.of(TransferStep.values())));
      if (kind == FaultKind.LONE_SURVIVOR) {
        // The voters are read from the name of a prepared branch.
        left.removeAll(List.of(TransferStep.COMPUTING, TransferStep.COMMITTED));
      }
    }
    return left.remove();
  }

  private <T> List<T> shuffled(List<T> cards) {
    var deck = new ArrayList<>(cards);
    Collections.shuffle(deck, random);
    return deck;
  }
}
