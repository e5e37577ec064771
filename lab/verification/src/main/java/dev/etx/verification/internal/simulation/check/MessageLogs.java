package dev.etx.verification.internal.simulation.check;

import static java.util.Objects.requireNonNull;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Every incarnation's diary in a run that is watched. */
public final class MessageLogs {
  private final Map<Incarnation, MessageLog> diaries = new HashMap<>();
  private final Set<Attempt> contested = new HashSet<>();

  public void add(MessageLog diary) {
    diaries.put(diary.self, diary);
  }

  public MessageLog of(Incarnation incarnation) {
    return requireNonNull(diaries.get(incarnation));
  }

  /** Somebody other than its owner may send the attempt's commit. */
  public void contest(Attempt attempt) {
    contested.add(attempt);
  }

  boolean isContested(Attempt attempt) {
    return contested.contains(attempt);
  }
}
