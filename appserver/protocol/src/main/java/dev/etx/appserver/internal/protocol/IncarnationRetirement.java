package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.register.Incarnation;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Forgets incarnations that stay suspected, so that memory follows the work in flight. Their
 * registers may close only when they are fenced everywhere and have no branch left.
 */
final class IncarnationRetirement {
  private final NodeComponents components;
  private final NodeContext context;
  private final Set<Incarnation> retiring = new HashSet<>();

  /** Counted in sweeps, so that this server's own pause is held against nobody. */
  private Map<Incarnation, Long> suspectedMillis = Map.of();

  IncarnationRetirement(NodeComponents components) {
    this.components = components;
    context = components.context();
  }

  void tick(boolean databasesAreUp) {
    Set<Incarnation> known = new TreeSet<>(context.registers().remembered());
    components.owners().winners().forEach(attempt -> known.add(attempt.owner()));
    Map<Incarnation, Long> suspected = new HashMap<>();
    for (Incarnation incarnation : known) {
      if (context.detector().hasMajority() && context.detector().suspects(incarnation)) {
        long millis = suspectedMillis.getOrDefault(incarnation, 0L);
        suspected.put(incarnation, millis + context.settings().sweepMillis());
        long deference = context.deferenceMillis(context.detector().rank(incarnation));
        if (millis >= context.settings().fenceAfterMillis() + deference
            && databasesAreUp
            && retiring.add(incarnation)) {
          context.databases().fenceEverywhere(incarnation, fenced -> onFenced(incarnation, fenced));
        }
      }
    }
    suspectedMillis = suspected;
  }

  private void onFenced(Incarnation incarnation, boolean fenced) {
    if (!fenced) {
      retiring.remove(incarnation);
      return;
    }
    context
        .databases()
        .inDoubt(
            inDoubt -> {
              retiring.remove(incarnation);
              if (inDoubt.complete()
                  && inDoubt.attempts().stream().noneMatch(a -> a.owner().equals(incarnation))) {
                context.observer().retired(incarnation);
                context.registers().closeAll(incarnation);
              }
            });
  }
}
