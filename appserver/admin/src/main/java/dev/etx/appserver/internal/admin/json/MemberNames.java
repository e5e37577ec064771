package dev.etx.appserver.internal.admin.json;

import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.watch.feed.EventKind;
import dev.etx.appserver.internal.watch.feed.FeedItem;
import dev.etx.appserver.internal.watch.report.MemberReport;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Remembers whose life each incarnation was, since a branch in doubt outlives its owner. */
public final class MemberNames {
  private static final int MAX_KEPT = 1024;
  private static final int SHORT_ID = 8;

  private final Map<Incarnation, String> members = new LinkedHashMap<>(16, 0.75f, true);

  /** The member's name, or else the start of the incarnation's id. */
  synchronized String of(Incarnation incarnation) {
    String member = members.get(incarnation);
    return member != null ? member : incarnation.toString().substring(0, SHORT_ID);
  }

  synchronized void learn(MemberReport report) {
    put(report.incarnation(), report.member());
    report.peers().forEach(peer -> put(peer.incarnation(), peer.member()));
  }

  synchronized void learn(List<FeedItem> items) {
    for (FeedItem item : items) {
      if (item instanceof FeedItem.Gap gap) {
        put(gap.server(), gap.member());
      } else if (item instanceof FeedItem.Event event) {
        put(event.server(), event.member());
        if (event.kind() == EventKind.SUSPECTED || event.kind() == EventKind.TRUSTED) {
          put(event.peer(), event.detail());
        }
      }
    }
  }

  private void put(@Nullable Incarnation incarnation, @Nullable String member) {
    if (incarnation != null && member != null) {
      members.put(incarnation, member);
      if (members.size() > MAX_KEPT) {
        members.remove(members.keySet().iterator().next());
      }
    }
  }
}
