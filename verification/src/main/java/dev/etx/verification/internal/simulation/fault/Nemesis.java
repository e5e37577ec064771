package dev.etx.verification.internal.simulation.fault;

import dev.etx.consensus.internal.message.Message;
import dev.etx.consensus.internal.register.RegisterName;
import dev.etx.verification.internal.simulation.database.DatabaseServer;
import dev.etx.verification.internal.simulation.database.Statement;
import dev.etx.verification.internal.simulation.database.Verb;
import dev.etx.verification.internal.simulation.engine.Dice;
import dev.etx.verification.internal.simulation.engine.Machine;
import dev.etx.verification.internal.simulation.engine.Mishap;
import dev.etx.verification.internal.simulation.engine.Stage;
import dev.etx.verification.internal.simulation.server.Cluster;
import dev.etx.verification.internal.simulation.server.Server;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;

/**
 * Picks a run's faults. Each run has only some kinds, so that one kind does not always hide
 * another. A commit is over in milliseconds and a blow at a random time would mostly miss it, so
 * most blows lie in wait for a step of the protocol.
 */
public final class Nemesis {
  private static final List<Mishap> BY_RATE =
      List.of(
          Mishap.MESSAGE_LOST,
          Mishap.MESSAGE_DUPLICATED,
          Mishap.MESSAGE_LATE,
          Mishap.HANDLER_STUCK,
          Mishap.PREPARE_SLOW,
          Mishap.SQL_LATE,
          Mishap.SQL_REPLY_LOST,
          Mishap.CONNECTION_LOST,
          Mishap.CONNECTION_LINGERS,
          Mishap.POOL_EXHAUSTED,
          Mishap.HTTP_LOST,
          Mishap.HTTP_DUPLICATED);

  private static final List<Mishap> ESTRANGEMENTS =
      List.of(Mishap.FALSE_DISCONNECT, Mishap.FALSE_DISCONNECT, Mishap.PARTITION);

  private static final Set<Verb> STEPS =
      EnumSet.complementOf(
          EnumSet.of(
              Verb.UPDATE,
              Verb.READ_RECEIPT,
              Verb.LIST_ANSWERED,
              Verb.LIST_PREPARED,
              Verb.LIST_EXPIRED));

  private static final Set<Verb> FINISHING = EnumSet.of(Verb.COMMIT, Verb.ROLLBACK, Verb.EVICT);

  private final Cluster cluster;
  private final Stage stage;
  private final Dice dice;
  private final Blows blows;
  private final List<Mishap> kinds = new ArrayList<>();
  private int ambushesLeft;
  private double ambushChance;
  private double stallChance;
  private double duelChance;
  private long stallingAtMillis = -1;

  public Nemesis(Cluster cluster) {
    this.cluster = cluster;
    stage = cluster.stage();
    dice = stage.dice();
    blows = new Blows(cluster);
  }

  public void start(int spanMillis) {
    drawKinds();
    ambushesLeft = dice.between(1, 8);
    ambushChance = dice.oneOf(3, 10, 30) / 100.0;
    stallChance = dice.oneOf(0, 0, 10, 50) / 100.0;
    duelChance = dice.oneOf(0, 0, 0, 40, 70) / 100.0;
    for (int i = dice.between(0, 4); i > 0; i--) {
      stage.time().after(dice.between(0, spanMillis), () -> strikeAnyone(dice.pick(kinds)));
    }
    cluster.wire().onSend(this::onSend);
    cluster.wire().onExecuted(this::onExecuted);
    cluster.network().onStep(this::onStep);
    cluster.etcd().ifPresent(etcd -> etcd.onDecision(this::onDecision));
  }

  public void heal() {
    stage.history().note("FAULT", "no more faults from here on");
    stage.stopFaults();
    ambushesLeft = 0;
    stallChance = 0;
    duelChance = 0;
    blows.heal();
  }

  private void drawKinds() {
    for (Mishap mishap : Mishap.values()) {
      if (!dice.chance(mishap == Mishap.FINISHED_BY_HAND ? 0.08 : 0.35)) {
        continue;
      }
      if (BY_RATE.contains(mishap)) {
        int percent = dice.anyScale(mostPercent(mishap));
        stage.rate(mishap, percent / 100.0);
        stage.history().note("FAULT", "%s %d%% of the time", mishap, percent);
      } else {
        kinds.add(mishap);
      }
    }
    // Only some databases have a standby, and a blow at any other is lost.
    if (cluster.databases().stream().anyMatch(DatabaseServer::hasStandby) && dice.chance(0.7)) {
      kinds.addAll(List.of(Mishap.STANDBY_DOWN, Mishap.STANDBY_DOWN, Mishap.PROMOTION));
    }
    if (kinds.isEmpty()) {
      kinds.add(Mishap.KILL);
    }
  }

  /** More than this and hardly an attempt would get as far as its commit. */
  private static int mostPercent(Mishap mishap) {
    return switch (mishap) {
      case CONNECTION_LINGERS -> 100;
      case MESSAGE_LOST, MESSAGE_DUPLICATED, MESSAGE_LATE, HTTP_DUPLICATED -> 50;
      case HANDLER_STUCK, PREPARE_SLOW -> 40;
      default -> 12;
    };
  }

  /** A commit that is held up is mostly held up with the others sent in the same step. */
  private void onSend(Statement statement) {
    if (!STEPS.contains(statement.verb())) {
      return;
    }
    long now = stage.time().nowMillis();
    boolean together = now == stallingAtMillis && statement.verb() == Verb.COMMIT;
    if (!FINISHING.contains(statement.verb()) || !dice.chance(together ? 0.9 : stallChance)) {
      ambush(statement, ambushChance / 2);
      return;
    }
    stallingAtMillis = now;
    stage.tally().count(Mishap.SQL_LATE);
    boolean commit = statement.verb() == Verb.COMMIT;
    statement.stall(commit ? stage.veryLateMillis() : stage.lateMillis());
    if (commit && kinds.contains(Mishap.TOTAL_OUTAGE) && springs(0.5)) {
      stage.time().after(1, () -> strikeAnyone(Mishap.TOTAL_OUTAGE));
    } else {
      ambush(statement, 0.3);
    }
  }

  /** A late statement does most harm just when its branch is being finished the other way. */
  private void onExecuted(Statement statement) {
    if (statement.verb() == Verb.ROLLBACK || statement.verb() == Verb.READ_RECEIPT) {
      double chance = statement.verb() == Verb.ROLLBACK ? 0.7 : 0.02;
      for (Statement late : cluster.wire().stalled()) {
        if (late.machine().cutOffMillis(late.database()) == 0 && dice.chance(chance)) {
          stage.time().after(0, late::release);
        }
      }
    }
    if (STEPS.contains(statement.verb())) {
      ambush(statement, ambushChance / 2);
    }
  }

  /** Consensus is only put to the test if a cleaner writes while the owner's write is under way. */
  private int onStep(Server sender, Message.Step step) {
    if (!(step.name() instanceof RegisterName.Issued)) {
      return 0;
    }
    boolean proposing = step instanceof Message.Propose;
    return provoke(sender, proposing, proposing || step instanceof Message.Ack);
  }

  private int onDecision(Machine sender) {
    return cluster.servers().stream()
        .filter(server -> server.machine().equals(sender))
        .findFirst()
        .map(server -> provoke(server, true, true))
        .orElse(0);
  }

  private int provoke(Server sender, boolean proposing, boolean decisive) {
    if (decisive && springs(ambushChance / 2)) {
      strikeSoon(sender, dice.pick(cluster.databases()));
    }
    if (proposing && dice.chance(duelChance / 2)) {
      blows.strike(dice.pick(ESTRANGEMENTS), sender, cluster.databases().get(0));
    }
    if (!dice.chance(duelChance)) {
      return 0;
    }
    stage.tally().count(Mishap.MESSAGE_LATE);
    return Math.max(stage.lateMillis(), stage.lateMillis());
  }

  private void ambush(Statement statement, double chance) {
    if (springs(chance)) {
      int index = cluster.plan().databases().indexOf(statement.database());
      cluster
          .serverOf(statement.sender())
          .ifPresent(sender -> strikeSoon(sender, cluster.databases().get(index)));
    }
  }

  private boolean springs(double chance) {
    return ambushesLeft > 0 && dice.chance(chance) && ambushesLeft-- > 0;
  }

  /** Troubles come together: the second hits whoever might have mended the first. */
  private void strikeSoon(Server victim, DatabaseServer database) {
    stage.time().after(dice.between(0, 2), () -> blows.strike(dice.pick(kinds), victim, database));
    if (dice.chance(0.3)) {
      stage.time().after(dice.anyScale(500), () -> strikeAnyone(dice.pick(kinds)));
    }
  }

  private void strikeAnyone(Mishap mishap) {
    List<Server> servers = cluster.servers();
    if (!servers.isEmpty()) {
      blows.strike(mishap, dice.pick(servers), dice.pick(cluster.databases()));
    }
  }
}
