package dev.etx.appserver.internal.watch.record;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.watch.feed.EventJournal;
import dev.etx.appserver.internal.watch.feed.EventKind;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * The prepared branches that each database listed last. Most are healthy ones caught in passing, so
 * the sight of one becomes an event only when this server acts on it.
 */
final class PreparedListings {
  private final EventJournal journal;
  private final Map<String, Set<Attempt>> unrecorded = new TreeMap<>();

  PreparedListings(EventJournal journal) {
    this.journal = journal;
  }

  void listed(String database, List<Attempt> prepared) {
    unrecorded.put(database, new HashSet<>(prepared));
  }

  void actOn(Attempt attempt) {
    if (!attempt.owner().equals(journal.self())) {
      unrecorded.forEach(
          (database, prepared) -> {
            if (prepared.remove(attempt)) {
              journal.step(EventKind.IN_DOUBT, attempt, database, null);
            }
          });
    }
  }
}
