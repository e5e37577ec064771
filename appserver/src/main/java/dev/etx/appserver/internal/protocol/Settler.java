package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import java.util.HashSet;
import java.util.Set;

/** Finishes attempts whose register is lost. One that cannot be settled now is swept again. */
final class Settler {
  private final Parts parts;
  private final Context context;
  private final Set<Attempt> settling = new HashSet<>();

  Settler(Parts parts) {
    this.parts = parts;
    context = parts.context();
  }

  void settle(Attempt attempt) {
    if (settling.add(attempt)) {
      Settlement.verdict(
          context.databases(),
          attempt,
          stopped -> new Stoppage(parts, attempt, stopped).start(),
          verdict ->
              verdict.ifPresentOrElse(
                  found -> apply(attempt, found), () -> settling.remove(attempt)));
    }
  }

  private void apply(Attempt attempt, Verdict verdict) {
    context.observer().settled(attempt, verdict);
    Parallel.all(
        context.databases().all(),
        (database, ended) ->
            parts.terminator().terminate(attempt, database, verdict, () -> ended.accept(true)),
        all -> parts.audit().check(attempt, verdict, () -> settling.remove(attempt)));
  }
}
