package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A node of a MariaDB Galera cluster, which has no XA. A branch is a plain transaction, so it
 * serves an application with one database, where the receipt's unique key is certified on every
 * node.
 *
 * <p>XA would refuse a statement that commits. Here a handler's statements are screened instead,
 * and a savepoint shows whether a stored routine has ended the transaction.
 */
final class GaleraDialect extends MariaDbDialect {
  private static final int NO_SUCH_SAVEPOINT = 1305;
  private static final String ENDED_EARLY = "2D000";
  private static final Pattern TRANSACTIONAL =
      Pattern.compile(
          "(SELECT|INSERT|UPDATE|DELETE|REPLACE|WITH|VALUES|CALL|DO|EXPLAIN|DESCRIBE|SHOW|LOAD|USE"
              + "|SAVEPOINT|RELEASE|ROLLBACK|(CREATE( OR REPLACE)?|DROP) TEMPORARY"
              + "|SET(?! (PASSWORD|DEFAULT|STATEMENT)))( .*)?");

  GaleraDialect(SqlRunner sql, String cluster) throws SQLException {
    super(sql, cluster);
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
  public void begin(String branch) throws SQLException {
    sql().connection().setAutoCommit(false);
    sql().execute("SAVEPOINT etx_branch");
  }

  @Override
  public boolean isIntact() throws SQLException {
    return sql().number("SELECT @@in_transaction") == 1;
  }

  @Override
  public void commitOnePhase(String branch, @Nullable SqlCommand receipt) throws SQLException {
    if (!executeIgnoring("RELEASE SAVEPOINT etx_branch", NO_SUCH_SAVEPOINT)) {
      throw new SQLException(
          "A stored routine ended the transaction, so part of its work may have committed.",
          ENDED_EARLY);
    }
    if (receipt != null) {
      sql().execute(receipt);
    }
    sql().connection().commit();
    sql().connection().setAutoCommit(true);
  }

  @Override
  public void commitReads(String branch) throws SQLException {
    sql().connection().setAutoCommit(true);
  }

  @Override
  public boolean isRejection(SQLException e) {
    return SqlErrors.state(e).equals(ENDED_EARLY) || super.isRejection(e);
  }

  @Override
  public void rollbackOpen(String branch) throws SQLException {
    sql().connection().rollback();
    sql().connection().setAutoCommit(true);
  }

  @Override
  public boolean forbids(List<String> words) {
    return super.forbids(words) || !TRANSACTIONAL.matcher(String.join(" ", words)).matches();
  }
}
