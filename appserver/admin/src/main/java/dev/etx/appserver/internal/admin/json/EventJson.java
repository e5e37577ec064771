package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.watch.feed.EventKind;
import dev.etx.appserver.internal.watch.feed.FailureDetail;
import dev.etx.appserver.internal.watch.feed.FeedItem;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An event of the causal feed, or a gap in it.
 *
 * @param number counts the incarnation's events; a gap has that of its last
 * @param time by that server's clock; a gap has none
 * @param owner the attempt's
 * @param peer the member that is suspected, trusted, fenced or retired
 * @param cause the kind of a failure
 * @param lost how many events a gap stands for
 * @param text what the member did, in words that may change; never holds the key
 */
record EventJson(
    String member,
    String incarnation,
    long number,
    @Nullable String time,
    String kind,
    @Nullable UUID request,
    @Nullable String key,
    @Nullable String attempt,
    @Nullable String owner,
    @Nullable String database,
    @Nullable String peer,
    @Nullable String detail,
    @Nullable String cause,
    @Nullable Long lost,
    String text) {

  static EventJson of(FeedItem item, MemberNames names) {
    return item instanceof FeedItem.Event event ? of(event, names) : of((FeedItem.Gap) item, names);
  }

  private static EventJson of(FeedItem.Event event, MemberNames names) {
    Attempt attempt = event.attempt();
    Incarnation other = event.peer();
    String peer = other == null ? null : names.of(other);
    String given = event.detail();
    boolean isName = event.kind() == EventKind.SUSPECTED || event.kind() == EventKind.TRUSTED;
    FailureDetail parts = given == null || isName ? null : FailureDetail.parse(given);
    String detail = parts == null ? null : AdminJsonWriter.word(parts.word());
    String cause =
        parts == null || parts.kind() == null ? null : AdminJsonWriter.word(parts.kind());
    String failure =
        parts == null || cause == null ? null : EventDescriptions.failure(cause, parts.evidence());
    String owner = attempt == null ? null : names.of(attempt.owner());
    return new EventJson(
        event.member(),
        event.server().toString(),
        event.number(),
        Instant.EPOCH.plus(event.micros(), ChronoUnit.MICROS).toString(),
        AdminJsonWriter.word(event.kind()),
        event.request(),
        event.key(),
        attempt == null ? null : attempt.toString(),
        owner,
        event.database(),
        peer,
        detail,
        cause,
        null,
        EventDescriptions.of(
            event.kind(), detail, failure, event.database(), peer != null ? peer : owner));
  }

  private static EventJson of(FeedItem.Gap gap, MemberNames names) {
    long lost = gap.last() - gap.first() + 1;
    return new EventJson(
        names.of(gap.server()),
        gap.server().toString(),
        gap.last(),
        null,
        "gap",
        null,
        null,
        null,
        null,
        null,
        null,
        AdminJsonWriter.word(gap.loss()),
        null,
        lost,
        EventDescriptions.of(gap.loss(), lost));
  }

  /** Never shows the key. */
  @Override
  public String toString() {
    return member + " " + text;
  }
}
