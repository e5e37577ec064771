package dev.etx.appserver.internal.watch.report;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Request;
import dev.etx.appserver.internal.watch.report.MemberReport.Phase;
import org.jspecify.annotations.Nullable;

/** How far one call's latest attempt has come. */
public final class CallProgress {
  final @Nullable Request request;
  @Nullable Attempt attempt;
  Phase phase = Phase.CLAIMING;
  private int votesDue;

  /** Takes no request for a plain transaction. */
  public CallProgress(@Nullable Request request) {
    this.request = request;
  }

  public void enter(Attempt current, Phase next) {
    attempt = current;
    phase = next;
  }

  public void awaitVote() {
    votesDue++;
    phase = Phase.PREPARING;
  }

  public void voted() {
    if (--votesDue == 0) {
      phase = Phase.DECIDING;
    }
  }
}
