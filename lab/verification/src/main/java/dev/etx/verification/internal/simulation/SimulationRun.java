package dev.etx.verification.internal.simulation;

import dev.etx.appserver.internal.trace.TraceLog;
import dev.etx.verification.internal.simulation.client.SimulatedOperator;
import dev.etx.verification.internal.simulation.client.SimulatedWorkload;
import dev.etx.verification.internal.simulation.engine.CheckedProperty;
import dev.etx.verification.internal.simulation.engine.PropertyViolation;
import dev.etx.verification.internal.simulation.engine.RunCounts;
import dev.etx.verification.internal.simulation.engine.SimulationContext;
import dev.etx.verification.internal.simulation.fault.FaultPlanner;
import dev.etx.verification.internal.simulation.server.ClusterPlan;
import dev.etx.verification.internal.simulation.server.SimulatedCluster;
import dev.etx.verification.internal.simulation.server.WatchSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What came of one seed: a time of requests and faults, and then a healed time in which everything
 * must finish.
 *
 * @param history empty unless it was asked for
 */
public record SimulationRun(
    long seed,
    long digest,
    RunCounts tally,
    Optional<PropertyViolation> violation,
    List<String> history) {
  /** Watching a run, and checking what is seen, takes longer than the run itself. */
  private static final int WATCH_ONE_IN = 8;

  public static SimulationRun of(long seed) {
    return of(seed, SimulatedMode.CONSENSUS);
  }

  public static SimulationRun of(long seed, SimulatedMode mode) {
    return play(seed, mode, false, null);
  }

  public static SimulationRun withHistory(long seed) {
    return withHistory(seed, SimulatedMode.CONSENSUS);
  }

  public static SimulationRun withHistory(long seed, SimulatedMode mode) {
    return play(seed, mode, true, null);
  }

  /** Also writes a trace for {@code etx check-trace} into the folder. */
  public static SimulationRun traced(long seed, Path folder) {
    return traced(seed, SimulatedMode.CONSENSUS, folder);
  }

  public static SimulationRun traced(long seed, SimulatedMode mode, Path folder) {
    try (TraceLog trace = TraceLog.open(folder, () -> 0)) {
      return play(seed, mode, false, trace);
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write a trace in " + folder + ": " + e, e);
    }
  }

  private static SimulationRun play(
      long seed, SimulatedMode mode, boolean keepHistory, @Nullable TraceLog trace) {
    var stage = new SimulationContext(seed, keepHistory);
    Optional<PropertyViolation> violation = Optional.empty();
    try {
      perform(stage, mode, trace, Math.floorMod(seed, WATCH_ONE_IN) == WATCH_ONE_IN - 1);
    } catch (PropertyViolation broken) {
      violation = Optional.of(broken);
    } catch (RuntimeException | StackOverflowError thrown) {
      String where = Arrays.stream(thrown.getStackTrace()).limit(6).toList().toString();
      violation =
          Optional.of(new PropertyViolation(CheckedProperty.EXCEPTION, thrown + " at " + where));
    }
    violation.ifPresent(
        broken -> stage.history().note("BROKEN", "%s", String.valueOf(broken.getMessage())));
    return new SimulationRun(
        seed, stage.time().digest(), stage.tally(), violation, stage.history().lines());
  }

  private static void perform(
      SimulationContext stage, SimulatedMode mode, @Nullable TraceLog trace, boolean watched) {
    ClusterPlan plan = ClusterPlan.draw(stage.dice(), mode == SimulatedMode.REPLICAS);
    stage.history().note("plan", "%s", plan);
    var cluster = new SimulatedCluster(stage, plan, trace);
    var workload = new SimulatedWorkload(cluster);
    var nemesis = new FaultPlanner(cluster);
    SimulatedOperator operator = null;
    if (mode == SimulatedMode.ETCD) {
      cluster.useEtcd();
    } else if (mode == SimulatedMode.REPLICAS) {
      cluster.useReplicas();
    } else if (watched) {
      WatchSettings watching = WatchSettings.draw(stage.dice());
      cluster.watch(watching);
      operator = new SimulatedOperator(cluster, watching);
    }
    plan.members().forEach(cluster::start);
    int spanMillis = stage.dice().oneOf(100, 500, 1500, 3000);
    workload.start(spanMillis);
    nemesis.start(spanMillis);
    if (operator != null) {
      operator.start(spanMillis);
    }
    stage.time().runFor(spanMillis + stage.dice().between(100, 2500));
    nemesis.heal();
    var leftovers = new LeftoverCheck(cluster);
    leftovers.await(CheckedProperty.T1, workload::unfinished);
    if (operator != null) {
      leftovers.await(CheckedProperty.FEED, operator.finish());
    }
    leftovers.awaitNone();
  }
}
