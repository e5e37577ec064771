package dev.etx.verification.internal.trace;

import dev.etx.appserver.internal.trace.SpecVariable;
import dev.etx.appserver.internal.trace.TraceEvent;
import dev.etx.appserver.internal.trace.TraceValueKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/**
 * Turns JSON into entries. It checks every value against its kind, so that nothing but numbers and
 * plain words ever reaches TLC.
 */
final class EntryParser {
  private static final Map<String, TraceEvent> STEPS =
      Arrays.stream(TraceEvent.values())
          .collect(Collectors.toMap(TraceEvent::event, Function.identity()));
  private static final Map<String, SpecVariable> VARIABLES =
      Arrays.stream(SpecVariable.values())
          .collect(Collectors.toMap(SpecVariable::key, Function.identity()));
  private static final Set<String> FIXED = Set.of("clock", "event", "event_args");
  private static final Pattern SERVER = Pattern.compile("[0-9a-f]{16}");
  private static final Pattern ATTEMPT =
      Pattern.compile("\\d{1,19}@[0-9a-f]{16}(,[0-9a-f]{16}){0,6}");
  private static final Pattern HOLDER = Pattern.compile("none|" + ATTEMPT.pattern());
  private static final Pattern REQUEST = Pattern.compile("[0-9a-f-]{36}");
  private static final Pattern WORD = Pattern.compile("[A-Za-z]{1,20}");
  private static final Pattern NAME = Pattern.compile("\\P{Cc}{1,200}");

  /** A long trace repeats few names. */
  private final Map<String, String> names = new HashMap<>();

  /**
   * Reads an entry.
   *
   * @throws IllegalArgumentException with what is wrong, if it is none
   */
  TraceEntry parse(Path file, long line, JsonNode json) {
    TraceEvent step = STEPS.get(text(json.path("event"), WORD, "event"));
    if (step == null) {
      throw new IllegalArgumentException("there is no event " + json.path("event"));
    }
    JsonNode all = array(json.path("event_args"), 2 + step.arguments().size(), "event_args");
    String request =
        step.belongsToRequest() ? text(all.get(0), REQUEST, "request") : TraceEvent.NO_REQUEST;
    List<TraceEntry.Update> updates = new ArrayList<>();
    for (Map.Entry<String, JsonNode> member : json.properties()) {
      if (!FIXED.contains(member.getKey())) {
        updates.add(update(member.getKey(), member.getValue()));
      }
    }
    return new TraceEntry(
        file,
        line,
        clock(json.path("clock")),
        step,
        request,
        text(all.get(1), SERVER, "server"),
        values(step.arguments(), all, 2),
        List.copyOf(updates));
  }

  static long clock(JsonNode json) {
    if (!json.isIntegralNumber() || !json.canConvertToLong()) {
      throw new IllegalArgumentException("a clock must be a whole number");
    }
    return json.longValue();
  }

  private TraceEntry.Update update(String key, JsonNode json) {
    SpecVariable variable = VARIABLES.get(key);
    if (variable == null) {
      throw new IllegalArgumentException("it updates a variable that traces do not hold");
    }
    JsonNode update = array(json, 1, key).get(0);
    if (!text(update.path("op"), WORD, "op").equals(variable.op())) {
      throw new IllegalArgumentException("the op of " + key + " must be " + variable.op());
    }
    JsonNode path = array(update.path("path"), variable.path().size(), "the path of " + key);
    JsonNode value = array(update.path("args"), 1, "the args of " + key).get(0);
    return new TraceEntry.Update(
        variable, values(variable.path(), path, 0), value(variable.value(), value));
  }

  private List<Object> values(List<TraceValueKind> kinds, JsonNode array, int first) {
    List<Object> values = new ArrayList<>();
    for (TraceValueKind kind : kinds) {
      values.add(value(kind, array.get(first + values.size())));
    }
    return List.copyOf(values);
  }

  private Object value(TraceValueKind kind, JsonNode json) {
    return switch (kind) {
      case SERVER -> text(json, SERVER, "server");
      case ATTEMPT -> text(json, ATTEMPT, "attempt");
      case HOLDER -> text(json, HOLDER, "attempt");
      case DATABASE -> text(json, NAME, "database");
      case ANSWER -> text(json, NAME, "answer");
      case WORD -> text(json, WORD, "word");
      case CLOCK -> clock(json);
      case COMMAND ->
          List.of(text(json.path("from"), SERVER, "sender"), text(json.path("verb"), WORD, "verb"));
      case DATABASES ->
          array(json, Math.max(1, json.size()), "databases")
              .valueStream()
              .map(name -> text(name, NAME, "database"))
              .toList();
    };
  }

  private String text(JsonNode json, Pattern form, String what) {
    if (!json.isString() || !form.matcher(json.stringValue()).matches()) {
      throw new IllegalArgumentException("its " + what + " is missing or malformed");
    }
    return names.computeIfAbsent(json.stringValue(), Function.identity());
  }

  private static JsonNode array(JsonNode json, int size, String what) {
    if (!json.isArray() || json.size() != size) {
      throw new IllegalArgumentException(what + " must be an array of " + size);
    }
    return json;
  }
}
