package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.jdbc.dialect.DatabaseRequirements;
import dev.etx.appserver.internal.jdbc.dialect.SetupProblem;
import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.register.Voters;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Checks what the guarantee rests on in one database. Two connections may lead to different
 * servers, and settings change under open ones, so most checks run on every new connection and
 * every few seconds besides. Thread-safe.
 */
final class DatabaseChecks {
  private static final Logger LOG = LoggerFactory.getLogger(DatabaseChecks.class);
  private static final String LOGIN = "login";
  private static final SetupProblem POOLER =
      new SetupProblem(
          "is behind a pooler that shares sessions between connections, where Etx cannot end a failed server's own",
          "Connect directly, or through a pooler in session mode that resets each session, and restart this server. Transaction mode works only for one database.");

  private final ClusterLayout layout;
  private final DatabaseSettings settings;
  private final DatabaseIdentities identities;
  private final DatabaseRequirements needs;
  private final ReentrantLock lock = new ReentrantLock();
  private final Set<SetupProblem> warned = ConcurrentHashMap.newKeySet();
  private List<SetupProblem> risks = List.of();
  private volatile boolean notedLogin;
  private volatile long routineDueNanos = System.nanoTime();
  private volatile boolean inspected;
  private volatile boolean behindPooler;

  DatabaseChecks(ClusterLayout layout, DatabaseSettings settings, DatabaseIdentities identities) {
    this.layout = layout;
    this.settings = settings;
    this.identities = identities;
    // A fleet has no fixed size, so only this server is known.
    long servers = layout.members() > Voters.MAX ? 1 : layout.members();
    long branches = servers * Math.max(1, settings.pool().getMaximumPoolSize());
    this.needs =
        new DatabaseRequirements(
            layout.twoPhase(),
            settings.durability(),
            layout.members() > 1,
            branches,
            branches + servers * PoolConfigs.CONTROL_SIZE,
            settings.largestAnswerBytes());
  }

  DatabaseRequirements needs() {
    return needs;
  }

  /** A connection was lost, so the next one may lead to a server with other tables or rights. */
  void inspectAgain() {
    inspected = false;
  }

  /** What rules out the connections that are open already. It asks no database. */
  Optional<DatabaseSetupException> objection() {
    if (behindPooler && layout.databases().size() > 1) {
      return Optional.of(refusal(POOLER));
    }
    return identities
        .objector(settings.name())
        .map(other -> StoredIdentity.refusal(settings, layout, other, ""));
  }

  /** For a new connection. */
  void check(DatabaseSession session) throws SQLException {
    lock.lock();
    try {
      checkSettings(session.dialect());
      var identity = new StoredIdentity(session, settings, layout, identities);
      identity.verify();
      if (!inspected) {
        new SchemaInitializer(session.dialect(), settings).ensure();
      }
      identity.exchange();
      var stored = new StoredLayout(session.dialect(), settings, layout);
      stored.ensure();
      if (!inspected) {
        stored.addDatabases();
        inspected = true;
        List<SetupProblem> found = session.dialect().risks(needs);
        // One that has passed is told again if it returns.
        risks.stream().filter(risk -> !found.contains(risk)).forEach(warned::remove);
        risks = found;
        risks.forEach(this::warn);
      }
    } finally {
      lock.unlock();
    }
  }

  /** Repeats the checks if that is due, and tells the other servers of this one's settings. */
  void routine(DatabaseSession session) throws SQLException {
    if (layout.established() || !lock.tryLock()) {
      return;
    }
    try {
      if (System.nanoTime() - routineDueNanos < 0
          && identities.newsFor(settings.name()).isEmpty()) {
        return;
      }
      check(session);
    } finally {
      lock.unlock();
    }
    // Outside the lock, since a write may wait long for a standby, and new connections need not.
    if (layout.retentionMillis() > 0) {
      session.retention().announce(layout.retentionMillis());
      session.retention().disagreements(layout.retentionMillis()).forEach(this::warn);
    }
    compareLogins(session);
    routineDueNanos = System.nanoTime() + SharedRetention.PERIOD.toNanos();
  }

  /** A verdict needs the receipts of every database that an attempt may have used. */
  void checkNoneAdded(DatabaseSession session) throws SQLException {
    new StoredLayout(session.dialect(), settings, layout).checkDatabases();
  }

  /** For a session that was taken for a connection's own. With one database safety needs none. */
  void foundPooler() {
    behindPooler = true;
    if (layout.databases().size() > 1) {
      throw refusal(POOLER);
    }
    warn(
        new SetupProblem(
            POOLER.problem(),
            "Requests still take effect once, but a failure may hold locks for longer, or abort another request."));
  }

  private void checkSettings(SqlDialect dialect) throws SQLException {
    Optional<SetupProblem> blocker = dialect.blocker(needs);
    if (blocker.isPresent()) {
      throw refusal(blocker.get());
    }
    int isolation = dialect.sql().connection().getTransactionIsolation();
    if (isolation == Connection.TRANSACTION_READ_UNCOMMITTED) {
      throw new DatabaseSetupException(
          settings,
          "is read at READ UNCOMMITTED, which shows receipts that may yet roll back",
          "Set "
              + settings.setting("hikari.transaction-isolation")
              + "=TRANSACTION_READ_COMMITTED.");
    }
  }

  /** A note that has changed since this server wrote it comes from another that is running. */
  private void compareLogins(DatabaseSession session) throws SQLException {
    String own = HexFormat.of().formatHex(NameDigests.of(8, session.dialect().user()));
    String noted = session.notes().get(LOGIN);
    if (notedLogin && !noted.isEmpty() && !noted.equals(own)) {
      warn(
          new SetupProblem(
              "is used by another server of this cluster under another login",
              "Give all servers the same, unless each may end the other's sessions and finish its prepared transactions."));
    }
    session.notes().replace(LOGIN, noted, own);
    notedLogin = true;
  }

  private void warn(SetupProblem risk) {
    if (warned.add(risk)) {
      LOG.warn("Database {} {}. {}", settings.name(), risk.problem(), risk.fix());
    }
  }

  private DatabaseSetupException refusal(SetupProblem blocker) {
    return new DatabaseSetupException(settings, blocker.problem(), blocker.fix());
  }
}
