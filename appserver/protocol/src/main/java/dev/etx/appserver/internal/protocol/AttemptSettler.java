package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import java.util.HashSet;
import java.util.Set;

/**
 * Finishes attempts whose register is lost. A receipt in any database means commit, since a branch
 * commits only after a verdict of commit. None, once every voter is stopped, means abort, since
 * nobody can commit any more. An attempt that cannot be settled now is swept again.
 */
final class AttemptSettler {
  private final NodeComponents components;
  private final NodeContext context;
  private final Set<Attempt> settling = new HashSet<>();

  AttemptSettler(NodeComponents components) {
    this.components = components;
    context = components.context();
  }

  void settle(Attempt attempt) {
    if (settling.add(attempt)) {
      SettlementVerdict.verdict(
          context.databases(),
          attempt,
          stopped -> new VoterStopper(components, attempt, stopped).start(),
          verdict ->
              verdict.ifPresentOrElse(
                  found -> apply(attempt, found), () -> settling.remove(attempt)));
    }
  }

  private void apply(Attempt attempt, Verdict verdict) {
    context.observer().settled(attempt, verdict);
    Runnable settled = () -> settling.remove(attempt);
    components
        .terminator()
        .terminateAll(
            attempt,
            context.databases().all(),
            verdict,
            () -> components.audit().check(attempt, verdict, settled));
  }
}
