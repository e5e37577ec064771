package dev.etx.appserver.internal.watch.feed;

import java.util.List;

/**
 * A stretch of the feed. No item comes before one of its causes, here or in an earlier page.
 *
 * @param next the cursor from which to read on
 * @param missed how many items were dropped, just before these, because the reader fell behind
 * @param restarted the cursor was another incarnation's, so this is a new feed from its start,
 *     which may repeat events
 * @param caughtUp nothing more is ready, and the backlog of every member that answers has been read
 */
public record FeedPage(
    List<FeedItem> items, String next, long missed, boolean restarted, boolean caughtUp) {}
