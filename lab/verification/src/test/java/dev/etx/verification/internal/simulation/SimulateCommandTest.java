package dev.etx.verification.internal.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class SimulateCommandTest {
  private final StringWriter out = new StringWriter();
  private final StringWriter err = new StringWriter();

  /** The other JVM of {@link #seedsReplayExactlyInAnotherJvmAndOnSeveralThreads}. */
  public static void main(String[] args) {
    System.exit(new CommandLine(new SimulateCommand()).execute(args));
  }

  @Test
  void fixedSeedsKeepEveryPropertyAndReachEveryFaultAndPath() {
    int status = simulate("--seed", "1", "--runs", "1000", "--json");

    assertThat(status).as("%s%s", out, err).isZero();
    JsonNode figures = new JsonMapper().readTree(lastLine(out.toString()));
    assertThat(figures.get("runs").asLong()).isEqualTo(1000);
    assertThat(figures.get("violations").asLong()).isZero();
    assertThat(figures.get("faults").asLong()).isPositive();
    for (String table : List.of("paths", "faults_by_kind")) {
      assertThat(figures.get(table).properties())
          // It takes a few thousand seeds to be sure of this one, so DeadlineTest stages it.
          .filteredOn(count -> !count.getKey().equals("delayed_past_receipt"))
          .isNotEmpty()
          .allSatisfy(
              count -> assertThat(count.getValue().asLong()).as(count.getKey()).isPositive());
    }
  }

  @Test
  void seedsReplayExactlyInAnotherJvmAndOnSeveralThreads(@TempDir Path folder) throws Exception {
    Path output = folder.resolve("output");
    Process other =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                System.getProperty("java.class.path"),
                getClass().getName(),
                "--runs=150",
                "--threads=3",
                "--json")
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      simulate("--runs=150", "--json");
      assertThat(other.waitFor(5, TimeUnit.MINUTES)).isTrue();
    } finally {
      other.destroyForcibly();
    }

    assertThat(lastLine(Files.readString(output)))
        .contains("\"digest\"")
        .isEqualTo(lastLine(out.toString()));
  }

  @Test
  void seedsDifferAndNeitherAHistoryNorATraceChangesARun(@TempDir Path folder) {
    for (long seed = 1; seed <= 5; seed++) {
      assertThat(SimulationRun.of(seed).digest())
          .isEqualTo(SimulationRun.withHistory(seed).digest())
          .isEqualTo(SimulationRun.traced(seed, folder).digest())
          .isNotEqualTo(SimulationRun.of(seed + 1).digest());
    }
  }

  @Test
  void violationFailsTheCommandWithItsSeedAndAReadableHistory() {
    Mutant faulty = PlantedFault.REPLY_BEFORE_THE_LAST_COMMIT.plant();
    // A plain transaction may break the property too, and it has no key.
    long first =
        LongStream.range(100, 1000)
            .filter(seed -> faulty.run(seed).orElse("").contains("got the answer of"))
            .findFirst()
            .orElseThrow();

    int status = execute(faulty.command(), "--seed=" + first, "--runs=20", "--json");

    assertThat(status).isEqualTo(1);
    JsonNode figures = new JsonMapper().readTree(lastLine(out.toString()));
    assertThat(figures.get("violations").asLong()).isPositive();
    long seed = figures.get("failed_seeds").get(0).asLong();
    assertThat(err.toString())
        .contains("A.1 is broken", "etx simulate --seed " + seed + " --runs 1");
    assertThat(out.toString())
        .contains("History of seed " + seed)
        .containsPattern("has prepared [a-e]\\d+/\\d+")
        .containsPattern("BROKEN +A\\.1 .*key\\d+");
  }

  @Test
  void eachOfSeveralRunsIsTracedInItsOwnFolderAndNoneIsOverwritten(@TempDir Path folder)
      throws IOException {
    assertThat(simulate("--seed=7", "--runs=2", "--trace-dir=" + folder)).isZero();
    for (String name : List.of("seed-7", "seed-8")) {
      try (var files = Files.list(folder.resolve(name))) {
        assertThat(files).singleElement().satisfies(file -> assertThat(file).isNotEmptyFile());
      }
    }

    assertThat(simulate("--seed=7", "--runs=2", "--trace-dir=" + folder)).isEqualTo(2);
    assertThat(err.toString()).contains("is not empty");
  }

  @ParameterizedTest
  @CsvSource({
    "--runs=0, --runs must be 1 or more",
    "--threads=0, --threads must be from 1",
    "--seed=9223372036854775807, lower --seed"
  })
  void badOptionIsNamed(String option, String message) {
    assertThat(simulate(option)).isEqualTo(2);
    assertThat(err.toString()).contains(message);
  }

  private int simulate(String... args) {
    return execute(new SimulateCommand(), args);
  }

  private int execute(Object command, String... args) {
    return new CommandLine(command)
        .setOut(new PrintWriter(out))
        .setErr(new PrintWriter(err))
        .execute(args);
  }

  private static String lastLine(String text) {
    return text.lines().reduce((earlier, later) -> later).orElseThrow();
  }
}
