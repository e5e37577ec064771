package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.watch.feed.EventKind;
import dev.etx.appserver.internal.watch.feed.FeedItem;
import dev.etx.appserver.internal.watch.feed.FeedItem.Event;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The places of one request's events in the feed, from which its {@link RequestHistory} is told.
 */
final class RequestEventIndex {
  private static final int MAX_STEPS = 200;

  /** Of what befell a vanished owner before the first step that is left. */
  private static final int MAX_PRELUDE = 4;

  private static final Set<String> FINAL =
      Set.of("COMMITTED", "REFUSED", "FAILED", "CANCELLED", "DAMAGED");
  private static final Set<EventKind> RESCUES =
      EnumSet.of(
          EventKind.PROPOSED,
          EventKind.COMMIT,
          EventKind.ROLLBACK,
          EventKind.CLEANED,
          EventKind.SETTLED);

  private final UUID request;
  private final List<FeedItem> feed;
  private final List<Integer> places = new ArrayList<>();
  private final List<Event> events = new ArrayList<>();
  private @Nullable String key;
  private @Nullable Event answer;
  private boolean takenOver;
  private boolean troubled;

  RequestEventIndex(UUID request, List<FeedItem> feed) {
    this.request = request;
    this.feed = feed;
  }

  void add(int place, Event event) {
    places.add(place);
    events.add(event);
    key = event.key() != null ? event.key() : key;
    Attempt attempt = event.attempt();
    EventKind kind = event.kind();
    takenOver |=
        attempt != null && RESCUES.contains(kind) && !attempt.owner().equals(event.server());
    troubled |= kind == EventKind.ABORTED || kind == EventKind.FINISHED_BY_HAND;
    if ((kind == EventKind.ANSWERED || kind == EventKind.REPLAYED) && !isFinished()) {
      answer = event;
    }
  }

  boolean hasId(@Nullable String id) {
    return id != null && request.toString().equalsIgnoreCase(id);
  }

  boolean hasKey(@Nullable String text) {
    return text != null && text.equals(key);
  }

  boolean matches(String search) {
    return hasId(search) || (key != null && lower(key).contains(lower(search)));
  }

  boolean isEventful() {
    boolean turnedAway = answer != null && !isFinished() && !"NOT_FOUND".equals(answer.detail());
    return takenOver || troubled || turnedAway;
  }

  /** The background is the places of gaps, and of events that belong to no request. */
  RequestHistory tell(List<Integer> background, MemberNames names) {
    List<Integer> told = new ArrayList<>(withBackground(background));
    int omitted = Math.max(0, told.size() - MAX_STEPS);
    if (omitted > 0) {
      told.subList(MAX_STEPS / 2, MAX_STEPS / 2 + omitted).clear();
    }
    return new RequestHistory(
        request,
        key,
        answer == null ? null : AdminJsonWriter.word(String.valueOf(answer.detail())),
        events.get(0).micros() / 1000,
        answer == null ? null : tookMicros(answer),
        (int) attempts(events.stream()).distinct().count(),
        takenOver,
        isEventful(),
        events.get(0).kind() != EventKind.RECEIVED,
        omitted,
        told.stream().map(place -> EventJson.of(feed.get(place), names)).toList());
  }

  private Set<Integer> withBackground(List<Integer> background) {
    Set<Incarnation> involved = new HashSet<>();
    events.forEach(event -> involved.add(event.server()));
    // A receipt that a replay finds may be of an owner that died long after writing it.
    Set<Incarnation> vanished = new HashSet<>();
    attempts(events.stream().filter(event -> event.kind() != EventKind.FOUND))
        .map(Attempt::owner)
        .filter(owner -> !involved.contains(owner))
        .forEach(vanished::add);
    involved.addAll(vanished);

    int first = places.get(0);
    int last = isFinished() ? places.get(places.size() - 1) : feed.size();
    Set<Integer> told = new TreeSet<>(places);
    List<Integer> prelude = new ArrayList<>();
    for (int place : background) {
      Incarnation subject = subject(feed.get(place));
      if (place < first && vanished.contains(subject)) {
        prelude.add(place);
      } else if (place > first && place < last && involved.contains(subject)) {
        told.add(place);
      }
    }
    told.addAll(prelude.subList(Math.max(0, prelude.size() - MAX_PRELUDE), prelude.size()));
    return told;
  }

  private boolean isFinished() {
    return answer != null && FINAL.contains(String.valueOf(answer.detail()));
  }

  private @Nullable Long tookMicros(Event end) {
    return events.stream()
        .filter(event -> event.kind() == EventKind.RECEIVED && event.server().equals(end.server()))
        .filter(event -> event.number() < end.number())
        .reduce((earlier, later) -> later)
        .map(call -> end.micros() - call.micros())
        .orElse(null);
  }

  private static Stream<Attempt> attempts(Stream<Event> events) {
    return events.map(Event::attempt).filter(Objects::nonNull);
  }

  private static Incarnation subject(FeedItem item) {
    return item instanceof Event event && event.peer() != null ? event.peer() : item.server();
  }

  private static String lower(String text) {
    return text.toLowerCase(Locale.ROOT);
  }
}
