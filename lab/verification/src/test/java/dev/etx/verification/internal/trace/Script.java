package dev.etx.verification.internal.trace;

import dev.etx.appserver.internal.trace.TraceEvent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes a trace of one request from lines such as "a Prepare A east": a server, an event and its
 * arguments. Attempt A has the voters a, b and c; attempt B has b, c and a. Each server gets a file
 * of its own, and a line that starts with "!" is the one that must be rejected.
 */
final class Script {
  private static final String REQUEST = "00000000-0000-0000-0000-000000000001";

  private Script() {}

  /** Returns the marked line as file:line, or an empty list. */
  static List<String> write(Path folder, String script) throws IOException {
    Files.createDirectories(folder);
    List<String> marked = new ArrayList<>();
    long clock = 0;
    for (String line : ("a Connect east\na Connect west\n" + script).split("[\n;]")) {
      String[] words = line.replace("!", "").strip().split(" ", -1);
      Path file = folder.resolve(words[0] + ".ndjson");
      List<String> lines = Files.exists(file) ? Files.readAllLines(file) : new ArrayList<>();
      lines.add(entry(++clock, words));
      Files.write(file, lines);
      if (line.contains("!")) {
        marked.add(file + ":" + lines.size());
      }
    }
    return marked;
  }

  private static String entry(long clock, String[] words) {
    String event = words[1];
    boolean own =
        Stream.of(TraceEvent.values())
            .anyMatch(s -> s.event().equals(event) && s.belongsToRequest());
    List<String> arguments = new ArrayList<>(List.of(value(own ? REQUEST : "*"), value(words[0])));
    Stream.of(words).skip(2).map(Script::value).forEach(arguments::add);
    if (event.equals("Read")) {
      arguments.add(String.valueOf(clock));
    }
    return "{\"clock\":%d,\"event\":\"%s\",\"event_args\":%s}".formatted(clock, event, arguments);
  }

  private static String value(String word) {
    return switch (word) {
      case "a", "b", "c", "d" -> quoted(word.repeat(16));
      case "A" -> attempt("a", "b", "c");
      case "B" -> attempt("b", "c", "a");
      case "both" -> "[\"east\",\"west\"]";
      case "home" -> "[\"east\"]";
      default -> quoted(word);
    };
  }

  private static String attempt(String... voters) {
    return quoted("0@" + Stream.of(voters).map(v -> v.repeat(16)).collect(Collectors.joining(",")));
  }

  private static String quoted(String text) {
    return '"' + text + '"';
  }
}
