package dev.etx.appserver.internal.trace;

import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.model.Verdict;
import dev.etx.appserver.internal.register.Incarnation;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** An entry being put together. The starter needs no JSON library, so this writes its own. */
final class TraceLine {
  private final TraceLog log;
  private final String event;
  private final StringBuilder updates = new StringBuilder();

  /** A value of {@link SpecVariable#SQL}. */
  record Command(Incarnation from, Object verb) {}

  TraceLine(TraceLog log, TraceEvent step, Object request, Incarnation self, Object... arguments) {
    List<Object> all = new ArrayList<>(List.of(request, self));
    all.addAll(List.of(arguments));
    this.log = log;
    event = "\"event\":\"" + step.event() + "\",\"event_args\":" + json(all);
  }

  TraceLine with(SpecVariable variable, Object value, Object... path) {
    updates.append('"').append(variable.key()).append("\":[{\"op\":\"").append(variable.op());
    updates.append("\",\"path\":").append(json(List.of(path)));
    updates.append(",\"args\":[").append(json(value)).append("]}],");
    return this;
  }

  void log() {
    log.append(updates + event);
  }

  private static String json(Object value) {
    if (value instanceof List<?> list) {
      return list.stream().map(TraceLine::json).collect(Collectors.joining(",", "[", "]"));
    } else if (value instanceof Command command) {
      return "{\"from\":" + json(command.from()) + ",\"verb\":" + json(command.verb()) + "}";
    } else if (value instanceof Attempt attempt) {
      return attempt.voters().list().stream()
          .map(Incarnation::toString)
          .collect(Collectors.joining(",", "\"" + attempt.number() + "@", "\""));
    } else if (value instanceof Verdict verdict) {
      return quoted(verdict.name().toLowerCase(Locale.ROOT));
    }
    return value instanceof Long ? value.toString() : quoted(value.toString());
  }

  private static String quoted(String text) {
    var out = new StringBuilder("\"");
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c < ' ' || c > '~' || c == '"' || c == '\\') {
        out.append("\\u%04x".formatted((int) c));
      } else {
        out.append(c);
      }
    }
    return out.append('"').toString();
  }
}
