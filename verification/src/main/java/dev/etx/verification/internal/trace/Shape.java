package dev.etx.verification.internal.trace;

import dev.etx.appserver.internal.trace.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A slice in TLA+, with its names replaced by numbers in order of appearance. Most requests of a
 * run go the same few ways, so their shapes are equal and are checked once.
 *
 * @param entries one record for each of the slice's entries
 * @param last the last line that names each attempt
 */
record Shape(List<String> entries, Map<Integer, Integer> last, int servers, int databases) {

  /** An attempt, as the nth of its request, and its voters. Shapes share a numbering of these. */
  record Seat(int nth, List<Integer> voters) {}

  static Shape of(Slice slice, Numbering<Seat> seats) {
    var writer = new Writer(seats);
    List<String> entries = slice.entries().stream().map(writer::entry).toList();
    int databases = Math.max(slice.databases(), writer.databases.size());
    return new Shape(entries, writer.last, writer.servers.size(), databases);
  }

  private static final class Writer {
    final Numbering<String> servers = new Numbering<>();
    final Numbering<String> databases = new Numbering<>();
    final Map<Integer, Integer> last = new TreeMap<>();
    private final Numbering<String> answers = new Numbering<>();
    private final Map<String, Integer> attempts = new HashMap<>();
    private final Numbering<Seat> seats;
    private int line;

    Writer(Numbering<Seat> seats) {
      this.seats = seats;
    }

    String entry(Entry entry) {
      line++;
      // Who fenced makes no difference, and would only tell equal shapes apart.
      String server = entry.step().belongsToRequest() ? value(Kind.SERVER, entry.server()) : "0";
      return "[event |-> \"%s\", args |-> <<%s, %s>>, updates |-> <<%s>>]"
          .formatted(
              entry.step().event(),
              server,
              values(entry.step().arguments(), entry.arguments()),
              entry.updates().stream().map(this::update).collect(Collectors.joining(", ")));
    }

    private String update(Entry.Update update) {
      return "[variable |-> \"%s\", op |-> \"%s\", path |-> <<%s>>, value |-> %s]"
          .formatted(
              update.variable().key(),
              update.variable().op(),
              values(update.variable().path(), update.path()),
              value(update.variable().value(), update.value()));
    }

    private String values(List<Kind> kinds, List<Object> values) {
      List<String> written = new ArrayList<>();
      for (int i = 0; i < kinds.size(); i++) {
        written.add(value(kinds.get(i), values.get(i)));
      }
      return String.join(", ", written);
    }

    private String value(Kind kind, Object value) {
      return switch (kind) {
        case SERVER -> String.valueOf(servers.of((String) value));
        case DATABASE -> String.valueOf(databases.of((String) value));
        case ANSWER -> String.valueOf(answers.of((String) value));
        case ATTEMPT, HOLDER -> value.equals("none") ? "None" : attempt((String) value);
        case WORD -> "\"" + value + "\"";
        case CLOCK -> "0";
        case COMMAND ->
            "Command(%s)".formatted(values(List.of(Kind.SERVER, Kind.WORD), parts(value)));
        case DATABASES ->
            parts(value).stream()
                .map(name -> value(Kind.DATABASE, name))
                .sorted()
                .collect(Collectors.joining(", ", "{", "}"));
      };
    }

    private String attempt(String name) {
      Integer number = attempts.get(name);
      if (number == null) {
        List<Integer> voters = Entry.votersOf(name).stream().map(servers::of).toList();
        number = seats.of(new Seat(attempts.size(), voters));
        attempts.put(name, number);
      }
      last.put(number, line);
      return number.toString();
    }

    private static List<Object> parts(Object value) {
      return List.copyOf((List<?>) value);
    }
  }
}
