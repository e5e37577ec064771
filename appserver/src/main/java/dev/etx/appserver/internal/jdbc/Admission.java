package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.Dialect;
import dev.etx.appserver.internal.jdbc.dialect.Errors;
import dev.etx.appserver.internal.jdbc.dialect.Lack;
import dev.etx.appserver.internal.jdbc.dialect.Needs;
import dev.etx.appserver.internal.port.Fault;
import dev.etx.consensus.internal.register.Incarnation;
import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Opens every connection that one incarnation has to one database. The database is checked first,
 * and again after it has been away, since it may come back with other settings.
 */
final class Admission {
  private static final Logger LOG = LoggerFactory.getLogger(Admission.class);
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Layout layout;
  private final DatabaseSettings settings;
  private final Incarnation incarnation;
  private final Runnable onFenced;
  private final AtomicBoolean fenced = new AtomicBoolean();
  private final AtomicBoolean failing = new AtomicBoolean();
  private final ReentrantLock checking = new ReentrantLock();
  private volatile boolean checked;
  private volatile @Nullable DatabaseSetupException setupFailure;

  Admission(Layout layout, DatabaseSettings settings, Incarnation incarnation, Runnable onFenced) {
    this.layout = layout;
    this.settings = settings;
    this.incarnation = incarnation;
    this.onFenced = onFenced;
  }

  boolean isFenced() {
    return fenced.get();
  }

  Optional<DatabaseSetupException> setupFailure() {
    return Optional.ofNullable(setupFailure);
  }

  /** A connection was lost, perhaps to a restart so quick that no new one will fail. */
  void checkAgain() {
    checked = false;
  }

  /**
   * Connects.
   *
   * @throws SQLException if the database is away, or the incarnation is fenced
   * @throws DatabaseSetupException if it is there but unfit
   */
  Session open(Dialer dialer) throws SQLException {
    try {
      Session session = connect(dialer);
      setupFailure = null;
      if (failing.compareAndSet(true, false)) {
        LOG.info("Database {} accepts connections again", settings.name());
      }
      return session;
    } catch (DatabaseSetupException e) {
      throw unfit(e);
    } catch (SQLException e) {
      if (!isFenced() && !Errors.isTransient(e)) {
        throw unfit(explain(e));
      }
      checkAgain();
      if (!isFenced() && failing.compareAndSet(false, true)) {
        LOG.warn("Database {} cannot be reached: {}", settings.name(), redact(e));
      }
      throw e;
    }
  }

  private Session connect(Dialer dialer) throws SQLException {
    Connection connection = dialer.dial();
    try {
      dialer.configure(connection);
      Optional<Dialect> dialect = Dialect.of(connection);
      if (dialect.isEmpty()) {
        throw new DatabaseSetupException(
            settings,
            "is " + connection.getMetaData().getDatabaseProductName(),
            "Use H2, PostgreSQL, or MariaDB through its own driver.");
      }
      return admit(dialect.get());
    } catch (SQLException | RuntimeException e) {
      try {
        connection.close();
      } catch (SQLException alsoFailed) {
        e.addSuppressed(alsoFailed);
      }
      throw e;
    }
  }

  private Session admit(Dialect dialect) throws SQLException {
    if (!checked) {
      check(dialect);
    }
    dialect.configure(settings.lockTimeout());
    String cluster = layout.cluster();
    Session session =
        new Session(
            dialect,
            RANDOM.nextLong(),
            new BranchNames(cluster, settings.name(), dialect.schema()),
            new Receipts(dialect, cluster),
            new Fences(dialect, cluster));
    dialect.mark(session.mark());
    // Mark, then look. A fencer writes, then looks, so at least one of the two sees the other.
    dialect.mark(Tags.mark(cluster, settings.name(), incarnation));
    if (session.fences().contains(incarnation) && fenced.compareAndSet(false, true)) {
      LOG.warn("Incarnation {} is fenced in database {}", incarnation, settings.name());
      onFenced.run();
    }
    if (isFenced()) {
      throw new DatabaseException(Fault.DOWN, settings.name(), "has fenced " + incarnation);
    }
    return session;
  }

  private void check(Dialect dialect) throws SQLException {
    checking.lock();
    try {
      if (checked) {
        return;
      }
      Needs needs =
          new Needs(layout.twoPhase(), settings.requireDurability(), layout.members() > 1);
      Optional<Lack> lack = dialect.lack(needs);
      if (lack.isPresent()) {
        throw new DatabaseSetupException(settings, lack.get().problem(), lack.get().mend());
      }
      int isolation = dialect.sql().connection().getTransactionIsolation();
      if (isolation == Connection.TRANSACTION_READ_UNCOMMITTED) {
        throw new DatabaseSetupException(
            settings,
            "is read at READ UNCOMMITTED, which shows receipts that may yet roll back",
            "Set "
                + settings.prefix()
                + ".hikari.transaction-isolation=TRANSACTION_READ_COMMITTED.");
      }
      new Tables(dialect, settings).ensure();
      new StoredLayout(dialect, settings, layout).ensure();
      checked = true;
    } finally {
      checking.unlock();
    }
  }

  private DatabaseSetupException unfit(DatabaseSetupException e) {
    checkAgain();
    DatabaseSetupException before = setupFailure;
    setupFailure = e;
    failing.set(true);
    if (before == null) {
      LOG.error("{}", e.getMessage());
    }
    return e;
  }

  private DatabaseSetupException explain(SQLException e) {
    String prefix = settings.prefix();
    return Errors.isWrongLogin(e)
        ? new DatabaseSetupException(
            settings,
            "refused the login: " + redact(e),
            "Correct " + prefix + ".username and " + prefix + ".password.")
        : new DatabaseSetupException(
            settings,
            "cannot be used: " + redact(e),
            "Check that it exists, and that " + prefix + ".username may use it.");
  }

  /** Drivers quote the URL in some of their messages. */
  private static String redact(SQLException e) {
    String firstLine = String.valueOf(e.getMessage()).lines().findFirst().orElse("");
    return firstLine.replaceAll("(?i)(password=)[^&;\\s]*", "$1***");
  }
}
