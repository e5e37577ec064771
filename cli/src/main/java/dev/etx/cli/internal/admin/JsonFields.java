package dev.etx.cli.internal.admin;

import java.util.Locale;
import java.util.stream.Collectors;
import tools.jackson.databind.JsonNode;

/** Reads one object of an answer as text. What is absent is empty. */
record JsonFields(JsonNode json) {
  private static final long SECOND = 1000;
  private static final long MINUTE = 60 * SECOND;
  private static final long HOUR = 60 * MINUTE;
  private static final long DAY = 24 * HOUR;

  /** A list's items are joined by commas. */
  String text(String name) {
    JsonNode value = json.path(name);
    return value.isArray()
        ? value.valueStream().map(item -> item.asString("")).collect(Collectors.joining(","))
        : value.asString("");
  }

  String yesOrNo(String name) {
    return json.has(name) ? (json.get(name).asBoolean() ? "yes" : "no") : "";
  }

  String duration(String name) {
    if (!json.has(name)) {
      return "";
    }
    long millis = json.get(name).asLong();
    if (millis < SECOND) {
      return millis + "ms";
    }
    if (millis < 2 * MINUTE) {
      return String.format(Locale.ROOT, "%.1fs", millis / (double) SECOND);
    }
    if (millis < 2 * HOUR) {
      return millis / MINUTE + "m";
    }
    return millis < 2 * DAY ? millis / HOUR + "h" : millis / DAY + "d";
  }

  JsonFields object(String name) {
    return new JsonFields(json.path(name));
  }

  Iterable<JsonFields> each(String name) {
    return json.path(name).valueStream().map(JsonFields::new).toList();
  }
}
