package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.RegisterName;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;

/**
 * Writes the owner registers of keys that were never sent before, behind their handlers' backs.
 *
 * <p>Nobody competes for such a key until its client loses patience, so only an attempt that lasts
 * is worth telling others of. One that ends in time costs no message.
 */
final class OwnerAnnouncer {
  /** Far below a client's back-off. An attempt waits for one to two of these. */
  private static final long PERIOD_MILLIS = 20;

  private final NodeContext context;
  private final DecisionRegisters decisions;
  private Map<UUID, Attempt> young = new LinkedHashMap<>();
  private Map<UUID, Attempt> old = Map.of();

  OwnerAnnouncer(NodeContext context, DecisionRegisters decisions) {
    this.context = context;
    this.decisions = decisions;
  }

  /** One timer serves all attempts, since setting one would wake a thread for each. */
  void add(Attempt attempt) {
    if (young.isEmpty() && old.isEmpty()) {
      context.scheduler().after(PERIOD_MILLIS, this::tick);
    }
    young.put(attempt.request(), attempt);
  }

  /** Whether this incarnation runs an attempt of the request that is in no register yet. */
  boolean isPending(UUID request) {
    Attempt attempt = young.getOrDefault(request, old.get(request));
    return attempt != null && !decisions.isOver(attempt);
  }

  private void tick() {
    Map<UUID, Attempt> due = old;
    old = young;
    young = new LinkedHashMap<>();
    if (!old.isEmpty()) {
      context.scheduler().after(PERIOD_MILLIS, this::tick);
    }
    due.values().stream().filter(attempt -> !decisions.isOver(attempt)).forEach(this::write);
  }

  /** With no rival to meet in the register, the owner coordinates it, which saves a message. */
  private void write(Attempt attempt) {
    var name = new RegisterName.Shared(attempt.request(), 0, attempt.voters());
    context.registers().write(name, attempt.encode(), winner -> {});
  }
}
