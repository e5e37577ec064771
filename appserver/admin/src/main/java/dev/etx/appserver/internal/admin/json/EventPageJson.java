package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.watch.feed.FeedPage;
import java.util.List;

/** The answer of /etx/admin/events: a {@link FeedPage}. */
public record EventPageJson(
    int version,
    String next,
    long missed,
    boolean restarted,
    boolean caughtUp,
    List<EventJson> events) {

  public static EventPageJson of(FeedPage page, MemberNames names) {
    names.learn(page.items());
    return new EventPageJson(
        AdminJsonWriter.VERSION,
        page.next(),
        page.missed(),
        page.restarted(),
        page.caughtUp(),
        page.items().stream().map(item -> EventJson.of(item, names)).toList());
  }
}
