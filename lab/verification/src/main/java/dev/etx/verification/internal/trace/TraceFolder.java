package dev.etx.verification.internal.trace;

import dev.etx.appserver.internal.trace.TraceLog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Reads the files of all processes of one run, and merges them by their clocks. */
final class TraceFolder {
  private static final int MAX_LINE_BYTES = 1 << 16;

  private final EntryParser parser = new EntryParser();
  private final List<TraceEntry> entries = new ArrayList<>();
  private final List<String> notes;

  /** When the first process stopped tracing. What others logged later may rest on its steps. */
  private long horizon = Long.MAX_VALUE;

  /** The clock of the line before, in the file being read. */
  private long previous;

  private TraceFolder(List<String> notes) {
    this.notes = notes;
  }

  /**
   * The entries in order.
   *
   * @param notes takes a line about each part of the trace that is left out
   * @throws IOException if there is no request to check, or a line is no entry
   */
  static List<TraceEntry> read(Path folder, List<String> notes) throws IOException {
    if (!Files.isDirectory(folder)) {
      throw new IOException(folder + " is not a folder. Name the one that etx.trace-dir names.");
    }
    var trace = new TraceFolder(notes);
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.filter(TraceFolder::isTrace).sorted().toList()) {
        trace.readFile(file);
      }
    }
    trace.entries.removeIf(entry -> entry.clock() > trace.horizon);
    trace.dropEarlierRequests();
    if (trace.entries.stream().noneMatch(entry -> entry.step().belongsToRequest())) {
      throw new IOException(
          "the trace is empty: no *%s file in %s holds a request. "
                  .formatted(TraceLog.SUFFIX, folder)
              + "Set etx.trace-dir on every server, and send some.");
    }
    trace.entries.sort(Comparator.comparingLong(TraceEntry::clock));
    return trace.entries;
  }

  /**
   * Servers also replay, settle and expire what an earlier life of the cluster left. Its attempts
   * have no traced voter, which tells them from those of a server whose file is merely missing.
   */
  private void dropEarlierRequests() {
    Set<String> traced = entries.stream().map(TraceEntry::server).collect(Collectors.toSet());
    Set<String> earlier =
        entries.stream()
            .filter(
                entry -> !entry.voters().isEmpty() && Collections.disjoint(entry.voters(), traced))
            .map(TraceEntry::request)
            .collect(Collectors.toSet());
    if (entries.removeIf(entry -> earlier.contains(entry.request()))) {
      notes.add("Requests left out because they began before the trace: " + earlier.size() + ".");
    }
  }

  private static boolean isTrace(Path file) {
    return Files.isRegularFile(file) && file.toString().endsWith(TraceLog.SUFFIX);
  }

  private void readFile(Path file) throws IOException {
    previous = Long.MIN_VALUE;
    long number = 1;
    var line = new ByteArrayOutputStream();
    byte[] chunk = new byte[MAX_LINE_BYTES];
    try (InputStream in = Files.newInputStream(file)) {
      for (int length = in.read(chunk); length >= 0; length = in.read(chunk)) {
        int start = 0;
        for (int i = 0; i < length; i++) {
          if (chunk[i] == '\n') {
            line.write(chunk, start, i - start);
            readLine(file, number++, line, true);
            start = i + 1;
          }
        }
        line.write(chunk, start, length - start);
        if (line.size() > MAX_LINE_BYTES) {
          throw malformed(file, number, "it is longer than " + MAX_LINE_BYTES + " bytes");
        }
      }
    }
    readLine(file, number, line, false);
  }

  private void readLine(Path file, long number, ByteArrayOutputStream line, boolean ended)
      throws IOException {
    try {
      JsonNode json = JsonMapper.shared().readTree(line.toByteArray());
      if (!json.isMissingNode()) {
        accept(file, number, json);
      }
    } catch (JacksonException e) {
      if (ended) {
        throw malformed(file, number, "it is not JSON");
      }
      // The process was killed while it logged the step, and so before it took it.
      notes.add("%s:%d is cut short, and is left out.".formatted(file, number));
    } catch (IllegalArgumentException e) {
      throw malformed(file, number, String.valueOf(e.getMessage()));
    }
    line.reset();
  }

  private void accept(Path file, long number, JsonNode json) {
    long clock = EntryParser.clock(json.path("clock"));
    if (clock < previous) {
      throw new IllegalArgumentException("its clock is behind that of the line before");
    }
    previous = clock;
    String event = json.path("event").stringValue("");
    if (event.equals(TraceLog.FULL)) {
      horizon = Math.min(horizon, clock);
      notes.add("%s is full, so all that came after its last line is left out.".formatted(file));
    } else if (!event.equals(TraceLog.OPEN)) {
      entries.add(parser.parse(file, number, json));
    } else if (json.path("event_args").path(0).asInt(0) != TraceLog.FORMAT) {
      throw new IllegalArgumentException("the format is not " + TraceLog.FORMAT);
    }
  }

  private static IOException malformed(Path file, long number, String why) {
    return new IOException(
        "%s:%d is no trace entry: %s. Check the files as this version of Etx wrote them."
            .formatted(file, number, why));
  }
}
