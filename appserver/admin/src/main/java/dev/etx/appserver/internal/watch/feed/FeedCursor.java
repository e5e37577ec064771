package dev.etx.appserver.internal.watch.feed;

import dev.etx.appserver.internal.register.Incarnation;

/** A place in one incarnation's feed: just after the item with this position. */
public record FeedCursor(Incarnation observer, long position) {
  /**
   * Reads what {@link #toString} wrote.
   *
   * @throws IllegalArgumentException if the text is anything else
   */
  public static FeedCursor parse(String text) {
    if (!text.matches("[0-9a-f]{16}-[0-9]{1,18}")) {
      throw new IllegalArgumentException(
          "The cursor is malformed. Pass back the one that came with the last page, or none.");
    }
    var observer = new Incarnation(Long.parseUnsignedLong(text.substring(0, 16), 16));
    return new FeedCursor(observer, Long.parseLong(text.substring(17)));
  }

  @Override
  public String toString() {
    return observer + "-" + position;
  }
}
