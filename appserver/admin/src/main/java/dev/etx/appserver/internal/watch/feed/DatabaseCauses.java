package dev.etx.appserver.internal.watch.feed;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Causes that travel through a database, which carries no stamp. A branch can only be seen prepared
 * after a prepare was sent, and its receipt only after a commit was.
 */
final class DatabaseCauses {
  private static final int MAX_SHOWN = 8192;

  private final Map<Write, List<Event>> waiting = new HashMap<>();

  /** Only a shortcut: a read whose write was shown need not wait for another round. */
  private final Set<Write> shown = new LinkedHashSet<>();

  private record Write(@Nullable Attempt attempt, @Nullable String database, boolean commits) {}

  static boolean isRead(Event event) {
    return event.kind() == EventKind.FOUND || event.kind() == EventKind.IN_DOUBT;
  }

  void fetched(Event event) {
    Write write = madeBy(event);
    if (write != null) {
      waiting.computeIfAbsent(write, unused -> new ArrayList<>(1)).add(event);
    }
  }

  void shown(Event event) {
    Write write = madeBy(event);
    if (write != null) {
      waiting.computeIfPresent(
          write, (unused, events) -> events.remove(event) && events.isEmpty() ? null : events);
      if (shown.add(write) && shown.size() > MAX_SHOWN) {
        shown.remove(shown.iterator().next());
      }
    }
  }

  boolean isExplained(Event read) {
    return shown.contains(
        new Write(read.attempt(), read.database(), read.kind() == EventKind.FOUND));
  }

  boolean wasPrepareShown(Event read) {
    return shown.contains(new Write(read.attempt(), read.database(), false));
  }

  /** The branch's prepare, if that has yet to be shown. It is certainly a cause of the read. */
  @Nullable Event waitingPrepare(Event read) {
    return first(new Write(read.attempt(), read.database(), false));
  }

  /** A commit that has yet to be shown. It is the cause, unless another was sent too. */
  @Nullable Event waitingCommit(Event read) {
    return read.kind() == EventKind.FOUND
        ? first(new Write(read.attempt(), read.database(), true))
        : null;
  }

  private @Nullable Event first(Write write) {
    List<Event> events = waiting.get(write);
    return events == null ? null : events.get(0);
  }

  private static @Nullable Write madeBy(Event event) {
    return switch (event.kind()) {
      case PREPARE -> new Write(event.attempt(), event.database(), false);
      case COMMIT, COMMIT_ONE_PHASE, STORE -> new Write(event.attempt(), event.database(), true);
      default -> null;
    };
  }
}
