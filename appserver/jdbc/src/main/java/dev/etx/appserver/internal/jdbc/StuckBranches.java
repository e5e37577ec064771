package dev.etx.appserver.internal.jdbc;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Receipt;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Prepared branches that a database has lost sight of. MariaDB can report that it has finished a
 * branch and do nothing: the branch is off its list, keeps its locks, and returns at the next
 * restart. Its receipt then shows in a dirty read alone. Etx goes on listing such a branch, so that
 * nobody takes it for finished. Thread-safe.
 */
final class StuckBranches {
  private static final Logger LOG = LoggerFactory.getLogger(StuckBranches.class);

  /** After a crash, a transaction that is being rolled back looks the same for a moment. */
  private static final Duration REPORT_AFTER = Duration.ofSeconds(2);

  private final String database;

  /**
   * Each holds its receipt's key and a prepared transaction, so the database bounds their number.
   */
  private final Map<Attempt, Long> sinceNanos = new ConcurrentHashMap<>();

  private final Set<Attempt> reported = ConcurrentHashMap.newKeySet();

  StuckBranches(String database) {
    this.database = database;
  }

  /** Looks for a stuck branch of a request that has no committed receipt. */
  void probe(DatabaseSession session, UUID request) throws SQLException {
    Optional<Receipt> seen = session.receipts().dirty(request);
    // One with no participants may be on its way to a plain commit, which nothing lists.
    if (seen.isPresent() && !seen.get().participants().isEmpty()) {
      probe(session, seen.get().attempt());
    }
  }

  void probe(DatabaseSession session, Attempt attempt) throws SQLException {
    if (isStuck(session, attempt)) {
      sinceNanos.putIfAbsent(attempt, System.nanoTime());
    }
  }

  /** Those found so far that are still stuck. */
  List<Attempt> list(DatabaseSession session) throws SQLException {
    for (var found : Map.copyOf(sinceNanos).entrySet()) {
      Attempt attempt = found.getKey();
      if (!isStuck(session, attempt)) {
        sinceNanos.remove(attempt);
        reported.remove(attempt);
      } else if (System.nanoTime() - found.getValue() > REPORT_AFTER.toNanos()
          && reported.add(attempt)) {
        LOG.error(
            "Database {} reported that it finished the branch of attempt {}, and did not. The branch keeps its locks. Restart the database, and Etx will finish it.",
            database,
            attempt);
      }
    }
    return List.copyOf(sinceNanos.keySet());
  }

  /** It asks in the order of a branch's life, so that one which moves on meanwhile is met. */
  private static boolean isStuck(DatabaseSession session, Attempt attempt) throws SQLException {
    String name = session.names().name(attempt);
    return isWritten(session, attempt)
        && session.dialect().holder(name).isEmpty()
        && !session.dialect().prepared().contains(name)
        && !session.receipts().exists(attempt)
        && isWritten(session, attempt);
  }

  private static boolean isWritten(DatabaseSession session, Attempt attempt) throws SQLException {
    return session
        .receipts()
        .dirty(attempt.request())
        .filter(receipt -> receipt.attempt().equals(attempt))
        .isPresent();
  }
}
