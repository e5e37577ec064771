package dev.etx.appserver.internal.jdbc.dialect;

import java.sql.SQLException;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A relative of MariaDB whose XA is of no use. A branch is a plain transaction, so it serves an
 * application with one database.
 *
 * <p>XA would refuse a statement that commits. Here a handler's statements are screened instead,
 * and a savepoint shows whether a stored routine or an error has ended the transaction.
 */
abstract sealed class OnePhaseInnoDbDialect extends MariaDbDialect
    permits GaleraDialect, MySqlDialect {
  private static final int NO_SUCH_SAVEPOINT = 1305;
  private static final Pattern TRANSACTIONAL =
      Pattern.compile(
          "(SELECT|INSERT|UPDATE|DELETE|REPLACE|WITH|VALUES|TABLE|CALL|DO|EXPLAIN|DESCRIBE|SHOW|LOAD|USE"
              + "|SIGNAL|SAVEPOINT|RELEASE|ROLLBACK|(CREATE( OR REPLACE)?|DROP) TEMPORARY"
              + "|SET(?! (PASSWORD|DEFAULT|STATEMENT)))( .*)?");

  OnePhaseInnoDbDialect(SqlRunner sql, String cluster, String role) throws SQLException {
    super(sql, cluster, role);
  }

  @Override
  public void begin(String branch) throws SQLException {
    sql().connection().setAutoCommit(false);
    sql().execute("SAVEPOINT etx_branch");
  }

  @Override
  public void commitOnePhase(String branch, @Nullable SqlCommand receipt) throws SQLException {
    if (!executeIgnoring("RELEASE SAVEPOINT etx_branch", NO_SUCH_SAVEPOINT)) {
      throw SqlErrors.endedEarly();
    }
    if (receipt != null) {
      sql().execute(receipt);
    }
    sql().connection().commit();
    sql().connection().setAutoCommit(true);
    syncIfAnAckIsMissing();
  }

  @Override
  public void commitReads(String branch) throws SQLException {
    sql().connection().setAutoCommit(true);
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
