package dev.etx.verification.internal.trace;

import dev.etx.appserver.internal.trace.TraceValueKind;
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
record SliceShape(List<String> entries, Map<Integer, Integer> last, int servers, int databases) {

  /** An attempt, as the nth of its request, and its voters. Shapes share a numbering of these. */
  record Seat(int nth, List<Integer> voters) {}

  static SliceShape of(RequestSlice slice, FirstSeenNumbering<Seat> seats) {
    var writer = new Writer(seats);
    List<String> entries = slice.entries().stream().map(writer::entry).toList();
    int databases = Math.max(slice.databases(), writer.databases.size());
    return new SliceShape(entries, writer.last, writer.servers.size(), databases);
  }

  private static final class Writer {
    final FirstSeenNumbering<String> servers = new FirstSeenNumbering<>();
    final FirstSeenNumbering<String> databases = new FirstSeenNumbering<>();
    final Map<Integer, Integer> last = new TreeMap<>();
    private final FirstSeenNumbering<String> answers = new FirstSeenNumbering<>();
    private final Map<String, Integer> attempts = new HashMap<>();
    private final FirstSeenNumbering<Seat> seats;
    private int line;

    Writer(FirstSeenNumbering<Seat> seats) {
      this.seats = seats;
    }

    String entry(TraceEntry entry) {
      line++;
      // Who fenced makes no difference, and would only tell equal shapes apart.
      String server =
          entry.step().belongsToRequest() ? value(TraceValueKind.SERVER, entry.server()) : "0";
      return "[event |-> \"%s\", args |-> <<%s, %s>>, updates |-> <<%s>>]"
          .formatted(
              entry.step().event(),
              server,
              values(entry.step().arguments(), entry.arguments()),
              entry.updates().stream().map(this::update).collect(Collectors.joining(", ")));
    }

    private String update(TraceEntry.Update update) {
      return "[variable |-> \"%s\", op |-> \"%s\", path |-> <<%s>>, value |-> %s]"
          .formatted(
              update.variable().key(),
              update.variable().op(),
              values(update.variable().path(), update.path()),
              value(update.variable().value(), update.value()));
    }

    private String values(List<TraceValueKind> kinds, List<Object> values) {
      List<String> written = new ArrayList<>();
      for (int i = 0; i < kinds.size(); i++) {
        written.add(value(kinds.get(i), values.get(i)));
      }
      return String.join(", ", written);
    }

    private String value(TraceValueKind kind, Object value) {
      return switch (kind) {
        case SERVER -> String.valueOf(servers.of((String) value));
        case DATABASE -> String.valueOf(databases.of((String) value));
        case ANSWER -> String.valueOf(answers.of((String) value));
        case ATTEMPT, HOLDER -> value.equals("none") ? "None" : attempt((String) value);
        case WORD -> "\"" + value + "\"";
        case CLOCK -> "0";
        case COMMAND ->
            "Command(%s)"
                .formatted(
                    values(List.of(TraceValueKind.SERVER, TraceValueKind.WORD), parts(value)));
        case DATABASES ->
            parts(value).stream()
                .map(name -> value(TraceValueKind.DATABASE, name))
                .sorted()
                .collect(Collectors.joining(", ", "{", "}"));
      };
    }

    private String attempt(String name) {
      Integer number = attempts.get(name);
      if (number == null) {
        List<Integer> voters = TraceEntry.votersOf(name).stream().map(servers::of).toList();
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
