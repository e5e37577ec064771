package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.SQLException;
import java.time.Duration;
import java.util.Optional;

/**
 * A node of a MariaDB Galera cluster, which has no XA. The receipt's unique key is certified on
 * every node.
 */
final class GaleraDialect extends OnePhaseInnoDbDialect {
  GaleraDialect(SqlRunner sql, String cluster) throws SQLException {
    super(sql, cluster, currentRole(sql));
  }

  /** A server that was built without Galera has no such variable. */
  static boolean isOn(SqlRunner sql) throws SQLException {
    return !sql.text("SHOW VARIABLES WHERE variable_name = 'wsrep_on' AND value = 'ON'").isEmpty();
  }

  @Override
  public Optional<SetupProblem> blocker(DatabaseRequirements needs) throws SQLException {
    return needs.twoPhase()
        ? Optional.of(
            new SetupProblem(
                "is a Galera node, and Galera cannot prepare a transaction, as one over several databases, or with etx.one-phase=false, must be",
                "Use it as the only database, with etx.one-phase=true, or use a MariaDB without Galera."))
        : super.blocker(needs);
  }

  /**
   * A read waits until this node has applied what the others have committed, which spares a retry a
   * run of its handler. On a lone node such a read can stall for a second, and has nothing to gain.
   */
  @Override
  public void configure(Duration lockTimeout, DatabaseRequirements needs) throws SQLException {
    super.configure(lockTimeout, needs);
    if (!MariaDbChecks.status(sql(), "WSREP_CLUSTER_SIZE").equals("1")) {
      sql().execute("SET wsrep_sync_wait = @@wsrep_sync_wait | 1");
    }
  }

  @Override
  public boolean isIntact() throws SQLException {
    return sql().number("SELECT @@in_transaction") == 1;
  }
}
