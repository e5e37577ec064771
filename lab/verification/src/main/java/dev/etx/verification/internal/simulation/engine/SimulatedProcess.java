package dev.etx.verification.internal.simulation.engine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A process. It takes inputs one at a time, none while paused, and none once dead. */
public final class SimulatedProcess {
  private final SimulationContext stage;
  private final List<Runnable> backlog = new ArrayList<>();
  private final Map<String, Long> cutOffUntilMillis = new HashMap<>();
  private boolean alive = true;
  private boolean paused;
  private long clockOffsetMillis;

  public SimulatedProcess(SimulationContext stage) {
    this.stage = stage;
    clockOffsetMillis = stage.dice().between(-1_000_000, 1_000_000);
  }

  public void input(Runnable input) {
    if (alive && paused) {
      backlog.add(input);
    } else if (alive) {
      input.run();
    }
  }

  public void inputAfter(long delayMillis, Runnable input) {
    stage.time().after(delayMillis, () -> input(input));
  }

  public boolean isAlive() {
    return alive;
  }

  public boolean isPaused() {
    return paused;
  }

  public void die() {
    alive = false;
    backlog.clear();
  }

  public void pause() {
    paused = true;
  }

  /** The threads that wake race each other, so what waited is taken in any order. */
  public void resume() {
    paused = false;
    backlog.forEach(input -> inputAfter(stage.latencyMillis(), input));
    backlog.clear();
  }

  public long clockMillis() {
    return stage.time().nowMillis() + clockOffsetMillis;
  }

  public void jumpClock(long millis) {
    clockOffsetMillis += millis;
  }

  public void cutOffFrom(String database, long millis) {
    cutOffUntilMillis.put(database, stage.time().nowMillis() + millis);
  }

  /** How much longer no packet passes between this process and a database. */
  public long cutOffMillis(String database) {
    return Math.max(0, cutOffUntilMillis.getOrDefault(database, 0L) - stage.time().nowMillis());
  }

  public void reconnect() {
    cutOffUntilMillis.clear();
  }
}
