package dev.etx.verification.internal.simulation.engine;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** The story of a run. Runs replay exactly, so it is only kept when one is run again. */
public final class RunHistory {
  /** A request's or an incarnation's id. */
  private static final Pattern ID =
      Pattern.compile("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}|\\p{XDigit}{16}");

  private final EventQueue time;
  private final boolean kept;
  private final List<String> lines = new ArrayList<>();
  private final Map<String, String> names = new HashMap<>();

  RunHistory(EventQueue time, boolean kept) {
    this.time = time;
    this.kept = kept;
  }

  public boolean isKept() {
    return kept;
  }

  /** Gives a random id a name that a reader can remember. */
  public void name(Object id, String name) {
    if (kept) {
      names.put(id.toString(), name);
    }
  }

  @SuppressWarnings("AnnotateFormatMethod")
  public void note(Object actor, String format, Object... details) {
    if (kept) {
      String who = readable(actor.toString());
      String what = readable(format.formatted(details));
      lines.add("%6d  %-8s %s".formatted(time.nowMillis(), who, what));
    }
  }

  public String readable(String text) {
    return ID.matcher(text).replaceAll(id -> names.getOrDefault(id.group(), id.group()));
  }

  public List<String> lines() {
    return List.copyOf(lines);
  }
}
