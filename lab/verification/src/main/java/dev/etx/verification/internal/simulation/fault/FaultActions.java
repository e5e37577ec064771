package dev.etx.verification.internal.simulation.fault;

import dev.etx.appserver.internal.model.Verdict;
import dev.etx.verification.internal.simulation.database.SimulatedDatabase;
import dev.etx.verification.internal.simulation.engine.InjectedFault;
import dev.etx.verification.internal.simulation.engine.SeededRandom;
import dev.etx.verification.internal.simulation.engine.SimulatedProcess;
import dev.etx.verification.internal.simulation.engine.SimulationContext;
import dev.etx.verification.internal.simulation.etcd.SimulatedEtcd;
import dev.etx.verification.internal.simulation.server.SimulatedCluster;
import dev.etx.verification.internal.simulation.server.SimulatedServer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;

/** The faults that strike once and last a while, and the end of them all. */
final class FaultActions {
  private static final int MAX_MILLIS = 3000;
  private static final Set<InjectedFault> BETWEEN_SERVERS =
      Set.of(
          InjectedFault.PARTITION, InjectedFault.ONE_WAY_PARTITION, InjectedFault.FALSE_DISCONNECT);

  private final SimulatedCluster cluster;
  private final SimulationContext stage;
  private final SeededRandom dice;
  private final List<SimulatedProcess> recoveries = new ArrayList<>();
  private boolean over;

  FaultActions(SimulatedCluster cluster) {
    this.cluster = cluster;
    stage = cluster.stage();
    dice = stage.dice();
  }

  /** Aims a fault at a server, or at a database and the server's way to it. */
  void strike(InjectedFault mishap, SimulatedServer victim, SimulatedDatabase database) {
    if (over || !victim.machine().isAlive() || !isPossible(mishap, victim, database)) {
      return;
    }
    stage.tally().count(mishap);
    int millis = dice.chance(0.5) ? dice.between(1, MAX_MILLIS) : dice.anyScale(MAX_MILLIS);
    stage
        .history()
        .note("FAULT", "%s (%s, %s, %d ms)", mishap, victim.life().id(), database.name(), millis);
    if (cluster.etcd().filter(etcd -> strikesEtcd(mishap, etcd, victim, millis)).isPresent()) {
      return;
    }
    if (cluster.hasReplicas() && BETWEEN_SERVERS.contains(mishap)) {
      // Replicas see each other only through the home.
      victim.machine().cutOffFrom(cluster.databases().get(0).name(), millis);
      return;
    }
    switch (mishap) {
      case KILL, POWER_LOSS, DRAIN -> stopAndRestart(mishap, victim, millis);
      case TOTAL_OUTAGE -> blackOut(millis);
      case TWIN -> startTwin(victim, millis);
      case PAUSE -> {
        victim.machine().pause();
        later(millis, victim.machine()::resume);
      }
      case PARTITION -> cluster.network().isolate(sideOf(victim), millis);
      case ONE_WAY_PARTITION -> cutOneWay(victim.member(), millis);
      case FALSE_DISCONNECT -> disconnect(victim);
      case SERVER_CLOCK_JUMP -> victim.machine().jumpClock(jump(millis));
      case DATABASE_CLOCK_JUMP -> database.tables().jumpClock(jump(millis));
      case DATABASE_CRASH -> {
        database.crash();
        later(millis, database::restart);
      }
      case STANDBY_DOWN -> {
        database.stopStandby();
        later(millis, dice.chance(0.5) ? database::startStandby : () -> database.promote(false));
      }
      case PROMOTION -> database.promote(dice.chance(0.2));
      case DATABASE_CUT_OFF -> victim.machine().cutOffFrom(database.name(), millis);
      case RECOVER_RUN -> recover();
      case FINISHED_BY_HAND ->
          database.finishByHand(
              dice.pick(database.prepared()), dice.pick(List.of(Verdict.values())));
      default -> throw new IllegalArgumentException(mishap + " has a rate instead");
    }
  }

  /** Ends every fault. A minority of the members may stay dead; with no list, all but one. */
  void heal() {
    over = true;
    cluster.network().heal();
    cluster.databases().forEach(SimulatedDatabase::restart);
    cluster.databases().forEach(SimulatedDatabase::startStandby);
    recoveries.forEach(SimulatedProcess::resume);
    cluster.etcd().ifPresent(SimulatedEtcd::heal);
    int spare = (cluster.plan().size() - 1) / (cluster.isListed() ? 2 : 1);
    int mayStayDead = dice.chance(0.3) ? spare : 0;
    for (String member : cluster.plan().members()) {
      List<SimulatedServer> processes = cluster.processes(member);
      processes.stream().filter(SimulatedServer::isDraining).toList().forEach(cluster::kill);
      while (processes.size() > 1) {
        cluster.kill(dice.pick(processes));
      }
      if (processes.isEmpty() && mayStayDead-- <= 0) {
        cluster.start(member);
      }
    }
    for (SimulatedServer server : cluster.servers()) {
      server.machine().resume();
      server.machine().reconnect();
    }
  }

  /** Servers on etcd have no links to each other, so the faults of those take other forms. */
  private boolean strikesEtcd(
      InjectedFault mishap, SimulatedEtcd etcd, SimulatedServer victim, int millis) {
    if (mishap == InjectedFault.PARTITION) {
      victim.machine().cutOffFrom(SimulatedEtcd.NAME, 2L * millis);
    } else if (mishap == InjectedFault.FALSE_DISCONNECT) {
      etcd.expire(victim.life().id());
    } else if (mishap != InjectedFault.ONE_WAY_PARTITION) {
      return false;
    } else if (dice.chance(0.5)) {
      etcd.goDown(2L * millis);
    } else {
      later(millis, etcd.snapshot());
    }
    return true;
  }

  private boolean isPossible(
      InjectedFault mishap, SimulatedServer victim, SimulatedDatabase database) {
    return switch (mishap) {
      case PARTITION, ONE_WAY_PARTITION, FALSE_DISCONNECT ->
          cluster.plan().size() > 1 || !cluster.isListed();
      case TWIN -> cluster.processes(victim.member()).size() == 1;
      case STANDBY_DOWN, PROMOTION -> database.hasStandby();
      case DRAIN -> !victim.isDraining();
      case FINISHED_BY_HAND -> database.isUp() && !database.prepared().isEmpty();
      default -> true;
    };
  }

  private void stopAndRestart(InjectedFault how, SimulatedServer victim, int downMillis) {
    switch (how) {
      case KILL -> cluster.kill(victim);
      case POWER_LOSS -> cluster.cutPower(victim, dice.between(1, 2 * MAX_MILLIS));
      default -> victim.drain();
    }
    later(
        downMillis,
        () -> {
          if (cluster.processes(victim.member()).stream().allMatch(SimulatedServer::isDraining)) {
            cluster.start(victim.member());
          }
        });
  }

  private void blackOut(int millis) {
    InjectedFault how = dice.chance(0.5) ? InjectedFault.KILL : InjectedFault.POWER_LOSS;
    cluster.servers().forEach(each -> stopAndRestart(how, each, millis + dice.anyScale(300)));
    if (dice.chance(0.2)) {
      stage.tally().count(InjectedFault.RECOVER_RUN);
      recover();
    }
  }

  private void startTwin(SimulatedServer victim, int millis) {
    SimulatedServer twin = cluster.start(victim.member());
    later(millis, () -> stopAndRestart(InjectedFault.KILL, dice.chance(0.5) ? victim : twin, 0));
  }

  private void recover() {
    SimulatedProcess recovery = cluster.recover(dice.chance(0.2), report -> {});
    recoveries.add(recovery);
    if (dice.chance(0.2)) {
      later(dice.anyScale(50), recovery::pause);
      later(50 + dice.anyScale(MAX_MILLIS), recovery::resume);
    }
  }

  private List<String> sideOf(SimulatedServer victim) {
    boolean alone = cluster.plan().size() == 3 || dice.chance(0.2);
    return alone
        ? List.of(victim.member())
        : List.of(victim.member(), dice.pick(cluster.plan().members()));
  }

  private void cutOneWay(String member, int millis) {
    BiConsumer<String, String> cut = (from, to) -> cluster.network().cut(from, to, millis);
    boolean outgoing = dice.chance(0.5);
    for (String peer : cluster.plan().members()) {
      if (dice.chance(0.7)) {
        cut.accept(outgoing ? member : peer, outgoing ? peer : member);
      }
    }
  }

  private void disconnect(SimulatedServer victim) {
    for (SimulatedServer peer : cluster.servers()) {
      if (dice.chance(0.8)) {
        cluster.network().disconnect(peer, victim.member());
        cluster.network().cut(victim.member(), peer.member(), dice.anyScale(200));
      }
    }
  }

  /** Back by a little, since what then waits on that clock waits longer; or forward by any much. */
  private long jump(int millis) {
    return dice.chance(0.3) ? -millis : (long) millis * dice.oneOf(1, 1, 100_000);
  }

  private void later(long millis, Runnable task) {
    stage
        .time()
        .after(
            millis,
            () -> {
              if (!over) {
                task.run();
              }
            });
  }
}
