package dev.etx.appserver.internal.watch;

import dev.etx.appserver.internal.watch.feed.FeedPage;
import dev.etx.appserver.internal.watch.report.ClusterReport;
import dev.etx.appserver.internal.watch.snapshot.ClusterSnapshot;
import org.jspecify.annotations.Nullable;

/**
 * The cluster as one server sees it. Thread-safe, and every wait is bounded. Each method throws
 * {@link ViewUnavailableException} if the server is not running.
 */
public interface ClusterView {
  /**
   * Asks every member how it stands. Waits about a second for one that is trusted but silent.
   *
   * @param history whether to fetch the last five minutes of totals too
   */
  ClusterReport report(boolean history);

  /**
   * Reads on in the causal feed. The server gathers events for 30 seconds after each call.
   *
   * @param cursor a page's {@code next}, or null to start with the oldest item that is kept
   * @param limit the most items to return
   * @param waitMillis how long to wait, 30 seconds at most, while the page would be empty
   * @throws IllegalArgumentException if the cursor is malformed
   */
  FeedPage feed(@Nullable String cursor, int limit, long waitMillis);

  /**
   * Takes a snapshot, in under five seconds.
   *
   * @throws ViewUnavailableException also if this server is taking one already, or its registers
   *     allow none
   */
  ClusterSnapshot snapshot();
}
