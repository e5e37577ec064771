package dev.etx.verification.internal.chaos.fault;

import java.util.Locale;
import java.util.function.Consumer;

/** Every fault that chaos knows. {@link RegisterSetup} says which belong to each mode. */
public enum FaultKind {
  KILL,
  FREEZE,
  LATE_SQL,
  ROLLING_RESTART,
  QUICK_RESTARTS,
  KILL_ALL,
  KILL_ALL_MAJORITY_RETURNS,
  RECOVER,
  KILL_DATABASE,
  KILL_DATABASE_AND_OWNER,
  DROP_CONNECTIONS,
  DEADLOCK,
  PARTITION,
  ISOLATE,
  GROW,
  SHRINK,
  KILL_MANY,
  LONE_SURVIVOR,
  NEW_FLEET,
  KILL_ETCD_LEADER,
  FREEZE_ETCD_LEADER,
  KILL_ETCD_LEADER_AND_OWNER,
  ETCD_DOWN,
  ETCD_DOWN_AND_OWNER,
  EXPIRE_LEASE,
  COMPACT_ETCD,
  KILL_DATABASE_AFTER_ANSWER,
  STOP_STANDBY,
  PROMOTE_STANDBY,
  PROMOTE_STALE_STANDBY,
  DEMOTE_PRIMARY;

  /** Whether it comes with one way to run a database, in either mode. */
  public boolean needsSetup() {
    return compareTo(KILL_DATABASE_AFTER_ANSWER) >= 0;
  }

  /** Does the damage, and undoes it before it returns. */
  Consumer<FaultScript> script() {
    return switch (this) {
      case KILL -> ServerFaults::kill;
      case FREEZE -> ServerFaults::freeze;
      case LATE_SQL -> ServerFaults::lateSql;
      case ROLLING_RESTART -> ServerFaults::rollingRestart;
      case QUICK_RESTARTS -> ServerFaults::quickRestarts;
      case KILL_ALL -> OutageFaults::allComeBack;
      case KILL_ALL_MAJORITY_RETURNS -> OutageFaults::majorityComesBack;
      case RECOVER -> OutageFaults::noneComesBack;
      case KILL_DATABASE -> DatabaseFaults::kill;
      case KILL_DATABASE_AND_OWNER -> DatabaseFaults::killWithOwner;
      case DROP_CONNECTIONS -> DatabaseFaults::dropConnections;
      case DEADLOCK -> DatabaseFaults::deadlock;
      case PARTITION -> NetworkFaults::partition;
      case ISOLATE -> NetworkFaults::isolate;
      case GROW -> FleetFaults::grow;
      case SHRINK -> FleetFaults::shrink;
      case KILL_MANY -> FleetFaults::killMany;
      case LONE_SURVIVOR -> FleetFaults::loneSurvivor;
      case NEW_FLEET -> FleetFaults::newFleet;
      case KILL_ETCD_LEADER -> EtcdFaults::killLeader;
      case FREEZE_ETCD_LEADER -> EtcdFaults::freezeLeader;
      case KILL_ETCD_LEADER_AND_OWNER -> EtcdFaults::killLeaderWithOwner;
      case ETCD_DOWN -> EtcdFaults::down;
      case ETCD_DOWN_AND_OWNER -> EtcdFaults::downWithOwner;
      case EXPIRE_LEASE -> EtcdFaults::expireLease;
      case COMPACT_ETCD -> EtcdFaults::compact;
      case KILL_DATABASE_AFTER_ANSWER -> DatabaseFaults::killAfterAnswer;
      case STOP_STANDBY -> scene -> new StandbyFaults(scene).stopStandby();
      case PROMOTE_STANDBY -> scene -> new StandbyFaults(scene).promoteStandby();
      case PROMOTE_STALE_STANDBY -> scene -> new StandbyFaults(scene).promoteStaleStandby();
      case DEMOTE_PRIMARY -> scene -> new StandbyFaults(scene).demotePrimary();
    };
  }

  /** As the command line spells it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
