package dev.etx.appserver.internal.watch.feed;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.EventCounts;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** One place in the causal feed. */
public sealed interface FeedItem {
  Incarnation server();

  /**
   * A step of one server. {@link EventKind} says which of the optional parts it has.
   *
   * @param number counts the server's events from 1
   * @param micros since 1970 by that server's clock, which others need not agree with
   * @param past the other servers' events that it had heard of by then
   * @param request present whenever the attempt is
   * @param key a user's text
   */
  record Event(
      String member,
      Incarnation server,
      long number,
      long micros,
      EventCounts past,
      EventKind kind,
      @Nullable UUID request,
      @Nullable Attempt attempt,
      @Nullable String database,
      @Nullable String key,
      @Nullable Incarnation peer,
      @Nullable String detail)
      implements FeedItem {
    /** Never shows the key. */
    @Override
    public String toString() {
      return member + "#" + number + " " + kind;
    }
  }

  /**
   * Events that will never be shown.
   *
   * @param member absent if the watching server never met that incarnation
   */
  record Gap(@Nullable String member, Incarnation server, long first, long last, Loss loss)
      implements FeedItem {}

  /** Why events are missing. */
  enum Loss {
    /** Their server recorded newer ones in their place before they were fetched. */
    OVERWRITTEN,
    /** Their server was dead or out of reach when their effects were due to be shown. */
    UNREACHABLE
  }
}
