package dev.etx.appserver.internal.watch.feed;

/**
 * The bounds of the feed.
 *
 * @param journalEvents how many of its own events a server keeps; a power of two
 * @param batchEvents how many it tells a watching server in one round
 * @param feedItems how many items of the whole cluster a watching server keeps; a power of two
 */
public record FeedCapacity(int journalEvents, int batchEvents, int feedItems) {
  public static final FeedCapacity DEFAULT = new FeedCapacity(8192, 2048, 32_768);
}
