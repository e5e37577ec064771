package dev.etx.verification.internal.chaos.fault;

import java.util.Locale;
import java.util.function.Consumer;

/** Every fault that chaos knows. Each one undoes its own damage before it returns. */
public enum FaultKind {
  KILL(ServerFaults::kill),
  FREEZE(ServerFaults::freeze),
  LATE_SQL(ServerFaults::lateSql),
  ROLLING_RESTART(ServerFaults::rollingRestart),
  QUICK_RESTARTS(ServerFaults::quickRestarts),
  KILL_ALL(Outages::allComeBack),
  KILL_ALL_MAJORITY_RETURNS(Outages::majorityComesBack),
  RECOVER(Outages::noneComesBack),
  KILL_DATABASE(DatabaseFaults::kill),
  KILL_DATABASE_AND_OWNER(DatabaseFaults::killWithOwner),
  DROP_CONNECTIONS(DatabaseFaults::dropConnections),
  DEADLOCK(DatabaseFaults::deadlock),
  PARTITION(NetworkFaults::partition),
  ISOLATE(NetworkFaults::isolate);

  private final Consumer<Scene> script;

  FaultKind(Consumer<Scene> script) {
    this.script = script;
  }

  void play(Scene scene) {
    script.accept(scene);
  }

  /** As the command line spells it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
