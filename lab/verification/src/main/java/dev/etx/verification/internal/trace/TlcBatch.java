package dev.etx.verification.internal.trace;

import static java.util.stream.Collectors.joining;

import dev.etx.verification.internal.spec.SpecFiles;
import dev.etx.verification.internal.spec.TlcOutput;
import dev.etx.verification.internal.spec.TlcRunner;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Shapes that one run of TLC checks together, since starting it costs more than most of them. */
final class TlcBatch {
  /** Keeps the generated module small enough to parse in a few seconds. */
  private static final int MAX_ENTRIES = 40_000;

  private static final Pattern EXPLAINED =
      Pattern.compile("(?m)^<<\"explained\", (\\d+), (\\d+)>>");
  private static final String CONFIGURATION =
      """
      CONSTANTS
        Entries <- RecordedEntries
        Requests <- RecordedRequests
        VotersOf <- RecordedVoters
        Database <- RecordedDatabases
        None = None
        \\* The entries say who does what, so the rest is not used.
        Server = {} Attempt = {} Home = None Quorum = 0 Footprint = {} Cancellation = {}
        Unlucky = {} Faulty = {} Reader = {} Settler = {} Expirer = {}
      INIT TraceInit
      NEXT TraceNext
      VIEW TraceView
      CONSTRAINT Report
      """;

  private final List<SliceShape> shapes = new ArrayList<>();
  private final int databases;
  private int entries;

  private TlcBatch(int databases) {
    this.databases = databases;
  }

  static List<TlcBatch> of(Collection<SliceShape> shapes) {
    List<TlcBatch> batches = new ArrayList<>();
    TlcBatch open = null;
    for (SliceShape shape :
        shapes.stream().sorted(Comparator.comparingInt(SliceShape::databases)).toList()) {
      if (open == null || open.databases != shape.databases() || open.entries >= MAX_ENTRIES) {
        open = new TlcBatch(shape.databases());
        batches.add(open);
      }
      open.shapes.add(shape);
      open.entries += shape.entries().size();
    }
    return batches;
  }

  /**
   * What TLC found.
   *
   * @param explained how many of each shape's entries, from the first on, some behaviour explains
   */
  record Findings(Map<SliceShape, Integer> explained, long states) {}

  Findings check(SpecFiles specs, TlcRunner tlc, FirstSeenNumbering<SliceShape.Seat> seats)
      throws IOException, InterruptedException {
    Map<String, String> modules = specs.modules();
    modules.put("Recorded.tla", module(seats));
    TlcOutput output = tlc.run(modules, "Recorded", CONFIGURATION);
    int[] counts = new int[shapes.size()];
    EXPLAINED
        .matcher(output.text())
        .results()
        .forEach(
            found ->
                counts[Integer.parseInt(found.group(1)) - 1] = Integer.parseInt(found.group(2)));
    Map<SliceShape, Integer> explained = new HashMap<>();
    for (int i = 0; i < counts.length; i++) {
      explained.put(shapes.get(i), counts[i]);
    }
    return new Findings(explained, output.states());
  }

  private String module(FirstSeenNumbering<SliceShape.Seat> seats) {
    var table = new FirstSeenNumbering<String>();
    String requests = shapes.stream().map(shape -> request(shape, table)).collect(joining(",\n"));
    return String.join(
        "\n",
        "---- MODULE Recorded ----",
        "EXTENDS ETransactionTrace",
        define("Databases", "1.." + databases),
        define(
            "Voters", sequence(seats.inOrder().stream().map(s -> sequence(s.voters())).toList())),
        define("Entries", "<<\n" + String.join(",\n", table.inOrder()) + ">>"),
        define("Requests", "<<\n" + requests + ">>"),
        "====\n");
  }

  /** TLC evaluates a constant's substitute at each use, but any other definition only once. */
  private static String define(String name, String value) {
    return "The" + name + " == " + value + "\nRecorded" + name + " == The" + name;
  }

  private static String request(SliceShape shape, FirstSeenNumbering<String> table) {
    String last =
        shape.last().entrySet().stream()
            .map(line -> line.getKey() + " :> " + line.getValue() + " @@ ")
            .collect(joining("", "", "<<>>"));
    return "[entries |-> %s, servers |-> 1..%s, last |-> %s]"
        .formatted(
            sequence(shape.entries().stream().map(table::of).toList()), shape.servers(), last);
  }

  private static String sequence(List<?> items) {
    return items.stream().map(String::valueOf).collect(joining(", ", "<<", ">>"));
  }
}
