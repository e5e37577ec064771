package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.watch.feed.EventKind;
import dev.etx.appserver.internal.watch.feed.FeedItem;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Recent requests, each with its steps. They come together because a busy cluster's feed has moved
 * on by the time that someone picks one.
 */
public record RequestHistories(List<RequestHistory> stories) {
  private static final int MAX_OF_A_SORT = 25;

  /**
   * The newest that match, the newest eventful ones that match, and the chosen one.
   *
   * @param search a part of a key, or a request's id
   * @param chosen a request's id
   */
  public static RequestHistories of(
      List<FeedItem> feed, @Nullable String search, @Nullable String chosen, MemberNames names) {
    names.learn(feed);
    Map<UUID, RequestEventIndex> byRequest = new LinkedHashMap<>();
    List<Integer> background = new ArrayList<>();
    for (int place = 0; place < feed.size(); place++) {
      FeedItem item = feed.get(place);
      if (item instanceof FeedItem.Event event && event.request() != null) {
        byRequest
            .computeIfAbsent(event.request(), id -> new RequestEventIndex(id, feed))
            .add(place, event);
      } else if (!(item instanceof FeedItem.Event event && event.kind() == EventKind.TRUSTED)) {
        background.add(place);
      }
    }
    List<RequestEventIndex> matching = new ArrayList<>(byRequest.values());
    matching.removeIf(trail -> search != null && !trail.matches(search));
    Collections.reverse(matching);
    return new RequestHistories(
        Stream.of(
                matching.stream().limit(MAX_OF_A_SORT),
                matching.stream().filter(RequestEventIndex::isEventful).limit(MAX_OF_A_SORT),
                matching.stream().filter(trail -> trail.hasKey(search)).limit(MAX_OF_A_SORT),
                byRequest.values().stream().filter(trail -> trail.hasId(chosen)))
            .flatMap(sort -> sort)
            .distinct()
            .map(trail -> trail.tell(background, names))
            .toList());
  }
}
