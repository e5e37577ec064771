package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A voter's promise never again to act on an attempt: asking for it, and giving it.
 *
 * <p>To seal, a voter closes the decision register, so that it can get no verdict from now on, and
 * waits until the SQL that it has under way is over. A COMMIT whose reply was lost is still under
 * way, so a voter that began to apply a verdict first sees it through.
 */
final class AttemptSeals {
  private static final byte ASK = 1;
  private static final byte SEALED = 2;

  private final NodeContext context;
  private final DecisionRegisters decisions;
  private final Map<Attempt, Integer> underWay = new HashMap<>();
  private final Map<Attempt, Set<Incarnation>> askedBy = new HashMap<>();
  private final Map<Attempt, Consumer<Incarnation>> awaited = new HashMap<>();

  AttemptSeals(NodeContext context, DecisionRegisters decisions) {
    this.context = context;
    this.decisions = decisions;
    context.peers().onNote(this::onNote);
  }

  /** Holds back the attempt's seal until a matching {@link #release}. */
  void hold(Attempt attempt) {
    underWay.merge(attempt, 1, Integer::sum);
  }

  void release(Attempt attempt) {
    underWay.computeIfPresent(attempt, (unused, count) -> count == 1 ? null : count - 1);
    answerIfQuiet(attempt);
  }

  /** Tells the listener of each voter that seals, until {@link #stopListening}. */
  void listen(Attempt attempt, Consumer<Incarnation> listener) {
    awaited.put(attempt, listener);
  }

  void stopListening(Attempt attempt) {
    awaited.remove(attempt);
  }

  void ask(Incarnation voter, Attempt attempt) {
    tell(voter, ASK, attempt);
  }

  private void tell(Incarnation to, byte kind, Attempt attempt) {
    if (to.equals(context.self())) {
      receive(to, kind, attempt);
    } else {
      ByteBuffer id = attempt.encode().buffer();
      ByteBuffer note = ByteBuffer.allocate(1 + Long.BYTES + id.remaining());
      context.peers().tell(to, Bytes.of(note.put(kind).putLong(to.id()).put(id).array()));
    }
  }

  /** A note names whom it is for, since it may reach a later incarnation of that member. */
  private void onNote(Incarnation from, Bytes note) {
    ByteBuffer in = note.buffer();
    byte kind = in.remaining() > Long.BYTES ? in.get() : 0;
    if ((kind == ASK || kind == SEALED) && in.getLong() == context.self().id()) {
      byte[] id = new byte[in.remaining()];
      in.get(id);
      receive(from, kind, Attempt.decode(Bytes.of(id)));
    }
  }

  private void receive(Incarnation from, byte kind, Attempt attempt) {
    if (kind == ASK) {
      decisions.close(attempt);
      askedBy.computeIfAbsent(attempt, unused -> new LinkedHashSet<>()).add(from);
      answerIfQuiet(attempt);
    } else {
      awaited.getOrDefault(attempt, unused -> {}).accept(from);
    }
  }

  private void answerIfQuiet(Attempt attempt) {
    Set<Incarnation> askers = underWay.containsKey(attempt) ? null : askedBy.remove(attempt);
    if (askers != null) {
      context.observer().sealed(attempt);
      askers.forEach(asker -> tell(asker, SEALED, attempt));
    }
  }
}
