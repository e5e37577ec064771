package dev.etx.appserver.internal.production;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.FailureCause;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.appserver.internal.port.ProtocolObserver;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/** Hears why a server's attempts abort. */
final class Aborts implements ProtocolObserver {
  private final Queue<FailureCause> causes = new ConcurrentLinkedQueue<>();

  @Override
  public void aborted(Attempt attempt, String handler, FailureCause cause) {
    causes.add(cause);
  }

  /** Those since the last call. */
  List<FailureCause> take() {
    List<FailureCause> taken = List.copyOf(causes);
    causes.clear();
    return taken;
  }

  List<FailureKind> takeKinds() {
    return take().stream().map(FailureCause::kind).toList();
  }
}
