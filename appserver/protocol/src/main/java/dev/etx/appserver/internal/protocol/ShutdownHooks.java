package dev.etx.appserver.internal.protocol;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** What must let go when an incarnation stops, since no timer or message will wake it again. */
final class ShutdownHooks {
  private final Set<Runnable> hooks = new LinkedHashSet<>();
  private boolean happened;

  boolean hasHappened() {
    return happened;
  }

  void add(Runnable hook) {
    hooks.add(hook);
  }

  /** Says whether the hook was still waiting to run. */
  boolean remove(Runnable hook) {
    return hooks.remove(hook);
  }

  void happen() {
    happened = true;
    for (Runnable hook : List.copyOf(hooks)) {
      if (hooks.remove(hook)) {
        hook.run();
      }
    }
  }
}
