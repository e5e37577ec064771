package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.register.Bytes;
import java.util.Optional;
import java.util.function.Consumer;

/** The decision registers, the paper's regD: one verdict for each attempt. */
final class DecisionRegisters {
  private static final Bytes COMMIT = Bytes.of((byte) 1);
  private static final Bytes ABORT = Bytes.of((byte) 0);

  private final NodeContext context;

  DecisionRegisters(NodeContext context) {
    this.context = context;
  }

  /** Returns the register's verdict, or nothing if it is closed: then only settling may act. */
  void write(Attempt attempt, Verdict verdict, Consumer<Optional<Verdict>> done) {
    context.observer().proposing(attempt, verdict);
    context
        .registers()
        .write(
            attempt.decisionRegister(),
            verdict == Verdict.COMMIT ? COMMIT : ABORT,
            value -> {
              Optional<Verdict> decided = value.map(DecisionRegisters::verdict);
              decided.ifPresent(result -> context.observer().decided(attempt, result));
              done.accept(decided);
            });
  }

  Optional<Verdict> read(Attempt attempt) {
    return context.registers().read(attempt.decisionRegister()).map(DecisionRegisters::verdict);
  }

  boolean isAborted(Attempt attempt) {
    return read(attempt).equals(Optional.of(Verdict.ABORT));
  }

  /** Whether the attempt is closed or aborted, so that nobody need wait for it. */
  boolean isOver(Attempt attempt) {
    return isClosed(attempt) || isAborted(attempt);
  }

  void close(Attempt attempt) {
    context.registers().close(attempt.decisionRegister());
  }

  boolean isClosed(Attempt attempt) {
    return context.registers().isClosed(attempt.decisionRegister());
  }

  /** Whether this incarnation can expect a verdict from the register. */
  boolean isWithinReach(Attempt attempt) {
    return attempt.voters().contains(context.self()) && !isLost(attempt);
  }

  /** Whether the register is closed, or has too few voters left to give a verdict. */
  boolean isLost(Attempt attempt) {
    return isClosed(attempt)
        || (!context.detector().canDecide(attempt.voters()) && read(attempt).isEmpty());
  }

  private static Verdict verdict(Bytes value) {
    return value.equals(COMMIT) ? Verdict.COMMIT : Verdict.ABORT;
  }
}
