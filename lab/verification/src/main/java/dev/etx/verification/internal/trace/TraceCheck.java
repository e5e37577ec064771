package dev.etx.verification.internal.trace;

import dev.etx.verification.internal.spec.SpecFiles;
import dev.etx.verification.internal.spec.TlcRunner;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What became of checking traces against the specification.
 *
 * @param shapes how many different ways the requests went
 * @param rejections one for each request that is no behaviour, earliest first
 * @param notes say what was left out
 */
public record TraceCheck(
    long events,
    long requests,
    long shapes,
    long states,
    List<TraceRejection> rejections,
    List<String> notes) {

  public boolean accepted() {
    return rejections.isEmpty();
  }

  /**
   * Checks the traces of independent runs.
   *
   * @param limit bounds each run of TLC
   * @throws IOException if a trace is missing, empty or malformed, or TLC reaches no verdict
   */
  public static TraceCheck of(List<Path> folders, Duration limit)
      throws IOException, InterruptedException {
    List<String> notes = new ArrayList<>();
    var seats = new FirstSeenNumbering<SliceShape.Seat>();
    Map<SliceShape, List<RequestSlice>> byShape = new LinkedHashMap<>();
    long events = 0;
    for (Path folder : folders) {
      List<TraceEntry> trace = TraceFolder.read(folder, notes);
      events += trace.size();
      for (RequestSlice slice : RequestSlice.split(trace)) {
        byShape.computeIfAbsent(SliceShape.of(slice, seats), shape -> new ArrayList<>()).add(slice);
      }
    }

    SpecFiles specs = SpecFiles.bundled();
    boolean brief = byShape.size() < 100;
    long states = 0;
    List<TraceRejection> rejections = new ArrayList<>();
    for (TlcBatch batch : TlcBatch.of(byShape.keySet())) {
      // The specification counts each request's progress in a register of its worker, so one it is.
      TlcBatch.Findings findings = batch.check(specs, new TlcRunner(1, limit, brief), seats);
      states += findings.states();
      findings
          .explained()
          .forEach(
              (shape, count) ->
                  byShape.getOrDefault(shape, List.of()).stream()
                      .filter(slice -> count < slice.entries().size())
                      .forEach(
                          slice -> rejections.add(TraceRejection.of(slice.entries().get(count)))));
    }
    rejections.sort(Comparator.comparingLong(TraceRejection::clock));
    long requests = byShape.values().stream().mapToLong(List::size).sum();
    return new TraceCheck(events, requests, byShape.size(), states, rejections, notes);
  }
}
