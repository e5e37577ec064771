package dev.etx.verification.internal.trace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.trace.TraceEvent;
import dev.etx.verification.internal.simulation.SimulationRun;
import dev.etx.verification.internal.simulation.engine.InjectedFault;
import dev.etx.verification.internal.simulation.engine.RarePath;
import dev.etx.verification.internal.simulation.engine.RunCounts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SimulatedTracesTest {
  private static final Duration LIMIT = Duration.ofMinutes(10);
  private static final List<Path> TRACES = new ArrayList<>();

  @TempDir static Path root;

  /** Takes the first seeds, and then those that add a kind of event, until none is missing. */
  @BeforeAll
  static void simulate() throws IOException {
    Set<TraceEvent> missing = EnumSet.allOf(TraceEvent.class);
    for (long seed = 1; seed <= 500 && (seed <= 15 || !missing.isEmpty()); seed++) {
      Path folder = root.resolve("seed-" + seed);
      // The specification has no person who finishes a branch, and no commit that is taken back.
      RunCounts tally = SimulationRun.traced(seed, folder).tally();
      if (tally.of(InjectedFault.FINISHED_BY_HAND) + tally.of(RarePath.COMMIT_TAKEN_BACK) == 0) {
        String text = Files.readString(TraceFiles.in(folder).get(0));
        boolean adds = missing.removeIf(step -> text.contains(event(step)));
        if (text.contains(event(TraceEvent.START)) && (adds || seed <= 15)) {
          TRACES.add(folder);
        }
      }
    }
    assertThat(missing).isEmpty();
  }

  @Test
  void tracesWithEveryKindOfEventAreAccepted() throws Exception {
    TraceCheck check = TraceCheck.of(TRACES, LIMIT);

    assertThat(check.rejections()).isEmpty();
    assertThat(check.requests()).isGreaterThan(30);
  }

  @Test
  void tamperedTracesAreRejectedAtTheTamperedLine() throws Exception {
    List<Path> folders = new ArrayList<>();
    List<String> expected = new ArrayList<>();
    UnaryOperator<String> flip = line -> line.replace("\"commit\"", "\"abort\"");
    UnaryOperator<String> flipUpdate = line -> line.replaceFirst("\"commit\"", "\"abort\"");
    UnaryOperator<String> forge = line -> line.replace("\"committed:", "\"committed:0");
    UnaryOperator<String> repeat = line -> line + "\n" + line;
    expected.add(tamper(folders, TraceEvent.PROPOSE, flipUpdate, 0));
    expected.add(tamper(folders, TraceEvent.LEARN, flipUpdate, 0));
    expected.add(tamper(folders, TraceEvent.APPLY, flip, 0));
    expected.add(tamper(folders, TraceEvent.DELIVER, forge, 0));
    expected.add(tamper(folders, TraceEvent.HEAR_YES, repeat, 1));

    assertThat(TraceCheck.of(folders, LIMIT).rejections())
        .extracting(found -> found.file() + ":" + found.line())
        .containsExactlyInAnyOrderElementsOf(expected);
  }

  /** Copies the first trace with such an entry, edits it, and says where the result goes wrong. */
  private static String tamper(
      List<Path> folders, TraceEvent step, UnaryOperator<String> edit, int later)
      throws IOException {
    for (Path trace : TRACES) {
      List<String> lines = Files.readAllLines(TraceFiles.in(trace).get(0));
      for (int i = 0; i < lines.size(); i++) {
        String edited = edit.apply(lines.get(i));
        if (edited.contains(event(step)) && !edited.equals(lines.get(i))) {
          lines.set(i, edited);
          Path folder = Files.createDirectory(root.resolve("tampered-" + step));
          folders.add(folder);
          return Files.write(folder.resolve("all.ndjson"), lines) + ":" + (i + 1 + later);
        }
      }
    }
    throw new AssertionError("no trace has a " + step + " to tamper with");
  }

  private static String event(TraceEvent step) {
    return "\"event\":\"" + step.event() + "\"";
  }
}
