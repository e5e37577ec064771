package dev.etx.appserver.internal.jdbc;

import static java.util.stream.Collectors.joining;

import dev.etx.appserver.internal.jdbc.dialect.SqlDialect;
import dev.etx.appserver.internal.jdbc.dialect.SqlErrors;
import dev.etx.appserver.internal.model.FailureKind;
import dev.etx.appserver.internal.register.Bytes;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.spi.ReplicaBoard.Letter;
import dev.etx.appserver.internal.spi.ReplicaBoard.Presence;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Calendar;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.TimeZone;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tables etx_replica and etx_message, for one incarnation. They are no part of the format that
 * safety needs, so a server that cannot have them carries on without. Thread-safe.
 */
final class ReplicaTables {
  private static final Logger LOG = LoggerFactory.getLogger(ReplicaTables.class);
  private static final int FORMAT = 1;
  private static final int MAX_NAME = 128;
  private static final long RETRY_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long SLOW_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long QUIET_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final String REPLICAS = "etx_replica";
  private static final String MESSAGES = "etx_message";
  private static final String OF_INCARNATION = " WHERE cluster = ? AND incarnation = ?";

  private final String cluster;
  private final DatabaseSettings settings;
  private final Incarnation self;
  private final AtomicLong sent = new AtomicLong();
  private volatile boolean usable;
  private long retryNanos = System.nanoTime();
  private long quietUntilNanos = System.nanoTime();
  private int failures;

  ReplicaTables(String cluster, DatabaseSettings settings, Incarnation self) {
    this.cluster = cluster;
    this.settings = settings;
    this.self = self;
  }

  void require() throws DatabaseException {
    if (!usable) {
      throw new DatabaseException(
          FailureKind.DATABASE_ERROR, settings.name(), "has no " + REPLICAS);
    }
  }

  /** Only the heartbeat's thread may call this, {@link #beat} and {@link #warnIfSlow}. */
  boolean isWorthTrying() {
    return usable || System.nanoTime() - retryNanos >= 0;
  }

  void beat(SqlDialect dialect, String name, Set<UUID> running) throws SQLException {
    try {
      if (!usable) {
        ensure(dialect);
      }
      write(
          dialect,
          name,
          running.stream().map(ReplicaTables::digits).collect(joining(" ", " ", "")));
      usable = true;
    } catch (SQLException e) {
      if (SqlErrors.isTransient(e)) {
        throw e;
      }
      usable = false;
      // Servers that start together collide when they create the tables.
      retryNanos = System.nanoTime() + (++failures < 3 ? 0 : RETRY_NANOS);
      if (failures == 3) {
        LOG.warn(
            "Database {} does not let this server use the tables etx_replica and etx_message ({}), so replicas do not see each other: a frozen one keeps its locks, and a duplicate does not wait. Run {} from the starter's jar, and grant SELECT, INSERT, UPDATE and DELETE on both.",
            settings.name(),
            SqlErrors.describe(e),
            SchemaScript.name("replicas", dialect));
      }
    }
  }

  void warnIfSlow(long beatNanos) {
    if (beatNanos > SLOW_NANOS && System.nanoTime() - quietUntilNanos >= 0) {
      quietUntilNanos = System.nanoTime() + QUIET_NANOS;
      LOG.warn(
          "A heartbeat took {} ms in database {}, so other replicas may take this one for frozen and abort its requests. If it waited in a pooler, give that more sessions than this server has connections.",
          TimeUnit.NANOSECONDS.toMillis(beatNanos),
          settings.name());
    }
  }

  private void ensure(SqlDialect dialect) throws SQLException {
    try {
      dialect.sql().execute("DELETE FROM " + dialect.table(MESSAGES) + " WHERE 1 = 0");
    } catch (SQLException e) {
      if (SqlErrors.isTransient(e) || !settings.createTables()) {
        throw e;
      }
      SchemaScript.run("replicas", dialect);
    }
  }

  private void write(SqlDialect dialect, String name, String running) throws SQLException {
    String table = dialect.table(REPLICAS);
    String update =
        "UPDATE " + table + " SET running = ?, beat_at = " + dialect.now() + OF_INCARNATION;
    if (dialect.sql().update(update, running, cluster, self.toString()) == 0) {
      dialect
          .sql()
          .update(
              "INSERT INTO %s (cluster, incarnation, version, name, marked, running, beat_at) VALUES (?, ?, ?, ?, ?, ?, %s)"
                  .formatted(table, dialect.now()),
              cluster,
              self.toString(),
              FORMAT,
              name.substring(0, Math.min(name.length(), MAX_NAME)),
              dialect.marksSessions() ? 1 : 0,
              running);
    }
  }

  List<Presence> list(SqlDialect dialect) throws SQLException {
    var utc = Calendar.getInstance(TimeZone.getTimeZone(ZoneOffset.UTC));
    return dialect
        .sql()
        .list(
            "SELECT incarnation, name, beat_at, %s FROM %s WHERE cluster = ?"
                .formatted(dialect.now(), dialect.table(REPLICAS)),
            row ->
                new Presence(
                    incarnation(row),
                    row.getString(2),
                    row.getTimestamp(4, utc).getTime() - row.getTimestamp(3, utc).getTime()),
            cluster);
  }

  boolean isGone(SqlDialect dialect, Incarnation other) throws SQLException {
    if (!dialect.marksSessions()
        || !dialect.marked(NameDigests.mark(cluster, settings.name(), other)).isEmpty()) {
      return false;
    }
    String query = "SELECT marked FROM " + dialect.table(REPLICAS) + OF_INCARNATION;
    return !usable || !dialect.sql().numbers(query, cluster, other.toString()).contains(0L);
  }

  List<Incarnation> runners(SqlDialect dialect, UUID request) throws SQLException {
    return dialect
        .sql()
        .list(
            "SELECT incarnation FROM "
                + dialect.table(REPLICAS)
                + " WHERE cluster = ? AND running LIKE ?",
            ReplicaTables::incarnation,
            cluster,
            "%" + digits(request) + "%");
  }

  void leave(SqlDialect dialect) throws SQLException {
    remove(dialect, self);
  }

  void remove(SqlDialect dialect, Incarnation gone) throws SQLException {
    String replicas = dialect.table(REPLICAS);
    dialect.sql().update("DELETE FROM " + replicas + OF_INCARNATION, cluster, gone.toString());
    dialect
        .sql()
        .update(
            "DELETE FROM %s WHERE cluster = ? AND incarnation NOT IN (SELECT incarnation FROM %s WHERE cluster = ?)"
                .formatted(dialect.table(MESSAGES), replicas),
            cluster,
            cluster);
  }

  void send(SqlDialect dialect, List<Letter> letters) throws SQLException {
    dialect
        .sql()
        .batch(
            "INSERT INTO "
                + dialect.table(MESSAGES)
                + " (cluster, incarnation, sender, sent_number, note) VALUES (?, ?, ?, ?, ?)",
            letters.stream()
                .map(
                    letter ->
                        List.<Object>of(
                            cluster,
                            letter.other().toString(),
                            self.toString(),
                            sent.incrementAndGet(),
                            letter.note().toArray()))
                .toList());
  }

  /** Each sender has a bounded amount under way, and sends only to a replica that it trusts. */
  List<Letter> receive(SqlDialect dialect) throws SQLException {
    String table = dialect.table(MESSAGES);
    List<List<Object>> keys = new ArrayList<>();
    List<Letter> letters =
        dialect
            .sql()
            .list(
                "SELECT sender, sent_number, note FROM "
                    + table
                    + OF_INCARNATION
                    + " ORDER BY sender, sent_number",
                row -> {
                  Incarnation sender = incarnation(row);
                  keys.add(List.of(cluster, self.toString(), sender.toString(), row.getLong(2)));
                  return new Letter(sender, Bytes.of(row.getBytes(3)));
                },
                cluster,
                self.toString());
    if (!keys.isEmpty()) {
      dialect
          .sql()
          .batch(
              "DELETE FROM " + table + OF_INCARNATION + " AND sender = ? AND sent_number = ?",
              keys);
    }
    return letters;
  }

  private static Incarnation incarnation(ResultSet row) throws SQLException {
    return new Incarnation(HexFormat.fromHexDigitsToLong(row.getString(1)));
  }

  /** Half of the id is enough, since a false match only makes a request wait. */
  private static String digits(UUID request) {
    return HexFormat.of().toHexDigits(request.getLeastSignificantBits());
  }
}
