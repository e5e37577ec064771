package dev.etx.appserver.internal.jdbc;

import com.zaxxer.hikari.HikariConfig;
import com.zaxxer.hikari.pool.HikariPool;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import dev.etx.appserver.internal.model.FailureKind;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A HikariCP pool of one incarnation's sessions. No SQL goes through the pool's own wrapper, so it
 * never finds a connection dirty and never rolls one back, which on H2 would undo a prepared
 * branch.
 */
final class SessionPool implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SessionPool.class);

  /** A borrower looks up this often to see whether the database has gone. */
  private static final long SLICE_MILLIS = 100;

  /** Each slice sends it to the back of the queue, so they are longer when there is a queue. */
  private static final long QUEUE_SLICE_MILLIS = 1000;

  /** A connection that was dead in the pool fails at once, unlike one that times out. */
  private static final Duration AT_ONCE = Duration.ofSeconds(1);

  private static final Duration QUIET = Duration.ofSeconds(10);

  /** Work on a session, which it leaves in auto-commit mode unless it throws. */
  interface Task<T> {
    T run(DatabaseSession session) throws SQLException;
  }

  private final String database;
  private final HikariConfig config;
  private final SessionOpener admission;
  private final RetryingDataSource supply;
  private final LongConsumer reaper;
  private final Runnable onLost;
  private volatile @Nullable HikariPool started;
  private volatile boolean closed;
  private volatile long quietUntilNanos = System.nanoTime();

  /**
   * Does not connect yet.
   *
   * @param reaper ends the session with a given mark in the database
   * @param onLost runs when a connection is lost, after this pool has dropped the others
   */
  SessionPool(
      String database,
      HikariConfig config,
      SessionOpener admission,
      DatabaseConnector dialer,
      LongConsumer reaper,
      Runnable onLost) {
    this.onLost = onLost;
    this.database = database;
    this.config = config;
    this.admission = admission;
    this.supply = new RetryingDataSource(admission, dialer);
    this.reaper = reaper;
    config.setDataSource(supply);
    config.validate();
  }

  /** Starts to fill the pool, if that has not begun. */
  HikariPool start() {
    HikariPool pool = started;
    if (pool != null) {
      return pool;
    }
    synchronized (this) {
      pool = started;
      if (pool == null) {
        if (closed) {
          throw new IllegalStateException(config.getPoolName() + " is closed");
        }
        pool = new HikariPool(config);
        started = pool;
      }
      return pool;
    }
  }

  Lease borrow() throws DatabaseException {
    long deadline =
        System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(config.getConnectionTimeout());
    while (true) {
      HikariPool pool = usable();
      int size = pool.getTotalConnections();
      long leftMillis = TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime());
      if (leftMillis <= 0 || Thread.currentThread().isInterrupted()) {
        throw size == 0
            ? new DatabaseException(
                FailureKind.DATABASE_DOWN, database, "has not let a connection in")
            : new DatabaseException(
                FailureKind.OVERLOADED, database, "has all " + size + " connections in use");
      }
      long slice = size < config.getMaximumPoolSize() ? SLICE_MILLIS : QUEUE_SLICE_MILLIS;
      try {
        Connection pooled = pool.getConnection(Math.min(slice, leftMillis));
        return new Lease(pool, pooled, pooled.unwrap(DatabaseSession.class));
      } catch (SQLException e) {
        LOG.trace("No connection to {} yet", database);
      }
    }
  }

  private HikariPool usable() throws DatabaseException {
    HikariPool pool;
    try {
      pool = start();
    } catch (IllegalStateException e) {
      pool = null;
    }
    if (pool == null || closed || admission.isFenced()) {
      throw new DatabaseException(
          FailureKind.DATABASE_DOWN, database, "is closed to this incarnation");
    }
    if (admission.isRefused()) {
      throw new DatabaseException(FailureKind.DATABASE_DOWN, database, "is refused");
    }
    boolean hopeless =
        switch (supply.state()) {
          case FLOWING -> false;
          case REFUSED -> pool.getTotalConnections() == 0;
          case UNREACHABLE -> pool.getIdleConnections() == 0;
        };
    if (hopeless) {
      throw new DatabaseException(
          FailureKind.DATABASE_DOWN, database, "does not accept connections");
    }
    return pool;
  }

  /** Runs a task that can be repeated, once more if its connection had died in the pool. */
  <T> T call(Task<T> task) throws DatabaseException {
    for (boolean first = true; ; first = false) {
      Lease lease = borrow();
      long start = System.nanoTime();
      try {
        T result = task.run(lease.session());
        lease.release();
        return result;
      } catch (SQLException e) {
        DatabaseException failure = lease.fail(e);
        if (!first || !SqlErrors.isLost(e) || System.nanoTime() - start > AT_ONCE.toNanos()) {
          throw failure;
        }
      } finally {
        lease.abandon();
      }
    }
  }

  /** Closes the idle connections now, and each of the others when it comes back. */
  void renew() {
    HikariPool pool = started;
    if (pool != null) {
      pool.softEvictConnections();
    }
  }

  /** Closes the connections in use too. Their prepared branches stay prepared. */
  @Override
  public void close() {
    synchronized (this) {
      closed = true;
    }
    supply.stop();
    HikariPool pool = started;
    try {
      if (pool != null) {
        pool.shutdown();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** A borrowed session. The first of its endings counts, and the others do nothing. */
  final class Lease {
    private final HikariPool pool;
    private final Connection pooled;
    private final DatabaseSession session;
    private final AtomicBoolean over = new AtomicBoolean();

    private Lease(HikariPool pool, Connection pooled, DatabaseSession session) {
      this.pool = pool;
      this.pooled = pooled;
      this.session = session;
    }

    DatabaseSession session() {
      return session;
    }

    boolean isOver() {
      return over.get();
    }

    /** Returns a session that has no transaction. */
    void release() {
      if (over.compareAndSet(false, true) && !closed) {
        try {
          pooled.close();
        } catch (SQLException | RuntimeException e) {
          LOG.debug("A connection to {} broke on its way back to the pool", database);
        }
      }
    }

    /** Closes the connection in the background, and has its session ended. */
    void abandon() {
      if (over.compareAndSet(false, true) && !closed) {
        pool.evictConnection(pooled);
        // The database may never hear of the close, and would keep the session's locks.
        reaper.accept(session.mark());
      }
    }

    /** Has the pool replace all its sessions, this one included. */
    void abandonAll() {
      abandon();
      renew();
    }

    /** Abandons a session whose state an error has left unknown. */
    DatabaseException fail(SQLException e) {
      if (SqlErrors.isLost(e) && !closed) {
        // What ended one connection has most likely ended the others.
        admission.checkAgain();
        pool.softEvictConnections();
        onLost.run();
      } else if (!SqlErrors.isTransient(e) && !closed && System.nanoTime() - quietUntilNanos >= 0) {
        quietUntilNanos = System.nanoTime() + QUIET.toNanos();
        LOG.warn(
            "A statement of Etx's own failed in database {}: {}{}",
            database,
            SqlErrors.describe(e),
            // Only these messages are known to quote no row.
            SqlErrors.isDenied(e) || SqlErrors.isMissingTable(e)
                ? " (" + SqlErrors.firstLine(e) + ")"
                : "");
      }
      abandon();
      return DatabaseException.passing(database, e);
    }
  }
}
