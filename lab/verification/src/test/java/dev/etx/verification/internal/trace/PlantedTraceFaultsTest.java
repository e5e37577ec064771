package dev.etx.verification.internal.trace;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.verification.internal.simulation.Mutant;
import dev.etx.verification.internal.simulation.PlantedFault;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Traces of simulations of production code with a fault in it. */
@Tag("full")
class PlantedTraceFaultsTest {
  @TempDir Path root;

  @ParameterizedTest
  @CsvSource({"SETTLING_WITHOUT_A_FENCE, Settle", "REPLY_BEFORE_THE_LAST_COMMIT, Deliver"})
  void traceIsRejectedAtTheFaultyStep(PlantedFault fault, String event) throws Exception {
    Mutant mutant = fault.plant();
    List<Path> traces = new ArrayList<>();
    for (long seed = 1; seed <= 2000 && traces.size() < 10; seed++) {
      Path folder = root.resolve("seed-" + seed);
      mutant.run(seed, folder);
      String text = Files.readString(TraceFiles.in(folder).get(0));
      // A person's damage is rejected too, and would prove nothing about the fault.
      if (text.contains("\"event\":\"" + event + "\"") && !text.contains("\"damaged:")) {
        traces.add(folder);
      }
    }

    assertThat(TraceCheck.of(traces, Duration.ofMinutes(10)).rejections())
        .extracting(TraceRejection::event)
        .contains(event);
  }
}
