package dev.etx.verification.internal.chaos;

import dev.etx.testbed.internal.database.DatabaseEndpoint;
import dev.etx.testbed.internal.database.DatabaseKind;
import dev.etx.testbed.internal.database.ReplicationMode;
import dev.etx.testbed.internal.process.Workspace;
import dev.etx.verification.internal.chaos.fault.FaultKind;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The databases that chaos runs on, and the ways to run them. */
enum ChaosDatabase {
  H2,
  POSTGRESQL,
  MARIADB,
  /** With a synchronous standby, behind an address that follows the primary. */
  POSTGRESQL_STANDBY,
  /** With a binary log that is synced at each commit. */
  MARIADB_BINLOG;

  DatabaseEndpoint start(Workspace workspace, List<String> names) {
    return switch (this) {
      case H2 -> DatabaseKind.H2.start(workspace, names);
      case POSTGRESQL -> DatabaseKind.POSTGRESQL.start(workspace, names);
      case MARIADB -> DatabaseKind.MARIADB.start(workspace, names);
      case POSTGRESQL_STANDBY ->
          DatabaseKind.POSTGRESQL
              .setup()
              .startWithStandby(workspace, ReplicationMode.SYNCHRONOUS, names);
      case MARIADB_BINLOG -> DatabaseKind.MARIADB.setup().binaryLog().start(workspace, names);
    };
  }

  /** The faults that this set-up is there for. No other set-up has them. */
  Set<FaultKind> ownFaults() {
    return switch (this) {
      case H2, POSTGRESQL, MARIADB -> Set.of();
      case POSTGRESQL_STANDBY ->
          Set.of(
              FaultKind.STOP_STANDBY,
              FaultKind.PROMOTE_STANDBY,
              FaultKind.PROMOTE_STALE_STANDBY,
              FaultKind.DEMOTE_PRIMARY);
      case MARIADB_BINLOG -> Set.of(FaultKind.KILL_DATABASE_AFTER_ANSWER);
    };
  }

  /** As the command line spells it. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
