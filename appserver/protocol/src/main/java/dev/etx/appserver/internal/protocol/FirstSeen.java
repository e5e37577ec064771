package dev.etx.appserver.internal.protocol;

import dev.etx.appserver.internal.model.Attempt;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** For how long each attempt has been in every list that it was given. */
final class FirstSeen {
  private final Map<Attempt, Long> sinceMillis = new LinkedHashMap<>();

  /** Forgets the attempts that are not among these, and dates those that are new. */
  void update(List<Attempt> present, long nowMillis) {
    sinceMillis.keySet().retainAll(new HashSet<>(present));
    present.forEach(attempt -> sinceMillis.putIfAbsent(attempt, nowMillis));
  }

  Set<Attempt> attempts() {
    return sinceMillis.keySet();
  }

  /** Negative for an attempt that was not in the last list. */
  long ageMillis(Attempt attempt, long nowMillis) {
    Long since = sinceMillis.get(attempt);
    return since == null ? -1 : nowMillis - since;
  }
}
