package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The settings that Etx needs of a PostgreSQL server, and those that it warns of. */
final class PostgreSqlChecks {
  private PostgreSqlChecks() {}

  static Optional<SetupProblem> blocker(SqlRunner sql, DatabaseRequirements needs, String schema)
      throws SQLException {
    if (needs.twoPhase() && setting(sql, "max_prepared_transactions").equals("0")) {
      return Optional.of(
          new SetupProblem(
              "has max_prepared_transactions = 0, and transactions over several databases, or"
                  + " with etx.one-phase=false, must be prepared",
              allowPrepared(sql)));
    }
    if (needs.syncsFiles() && setting(sql, "fsync").equals("off")) {
      return Optional.of(
          SetupProblem.ofSyncing(
              "fsync is off",
              "Run ALTER SYSTEM SET fsync = on; SELECT pg_reload_conf();"
                  + SetupProblem.WITHOUT_SUPERUSER));
    }
    String unlogged =
        sql.text(
            "SELECT min(oid::regclass::text) FROM pg_class WHERE relpersistence = 'u' AND oid IN (to_regclass(?), to_regclass(?), to_regclass(?))",
            schema + ".etx_receipt",
            schema + ".etx_fence",
            schema + ".etx_cluster");
    return needs.durable() && !unlogged.isEmpty()
        ? Optional.of(
            SetupProblem.ofDurability(
                unlogged + " is unlogged", "Run ALTER TABLE " + unlogged + " SET LOGGED;"))
        : Optional.empty();
  }

  static List<SetupProblem> risks(SqlRunner sql, DatabaseRequirements needs) throws SQLException {
    List<SetupProblem> risks = new ArrayList<>();
    needs.tooFewConnections(Long.parseLong(setting(sql, "max_connections"))).ifPresent(risks::add);
    long prepared = Long.parseLong(setting(sql, "max_prepared_transactions"));
    if (needs.twoPhase() && prepared < needs.branches()) {
      risks.add(
          new SetupProblem(
              "allows %d prepared transactions, and Etx may need %d"
                  .formatted(prepared, needs.branches()),
              allowPrepared(sql)));
    }
    boolean synchronous = !setting(sql, "synchronous_standby_names").isEmpty();
    String senders = "SELECT count(*) FROM pg_stat_replication";
    String physical =
        " WHERE pid NOT IN (SELECT active_pid FROM pg_replication_slots WHERE slot_type = 'logical' AND active)";
    if (synchronous && sql.number(senders) == 0) {
      risks.add(
          new SetupProblem(
              "waits for a synchronous standby, and none is connected, so nothing commits",
              "Start the standby, or change synchronous_standby_names."));
    } else if (needs.syncsFiles() && !synchronous && sql.number(senders + physical) > 0) {
      risks.add(
          new SetupProblem(
              "has only asynchronous replicas, so a failover to one can lose answered requests",
              "Name a standby in synchronous_standby_names, or treat a failover as a restore."));
    }
    return risks;
  }

  static String setting(SqlRunner sql, String name) throws SQLException {
    return sql.text("SELECT current_setting(?)", name);
  }

  private static String allowPrepared(SqlRunner sql) throws SQLException {
    return "Run ALTER SYSTEM SET max_prepared_transactions = "
        + setting(sql, "max_connections")
        + "; and restart PostgreSQL."
        + SetupProblem.WITHOUT_SUPERUSER;
  }
}
