package dev.etx.verification.internal.trace;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.etx.verification.internal.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CheckTraceCommandTest {
  private static final String SENT = "a Start A; a Compute A home yes; a CommitOnePhase A east;";

  @TempDir Path folder;

  @Test
  void lineCutShortByAKillAndAllAfterAFullFileAreLeftOut() throws IOException {
    Script.write(folder, SENT + "b FindCommitted A east; b Deliver yes; b Deliver unexplained");
    Files.writeString(folder.resolve("a.ndjson"), "{\"clock\":6,\"found\":[{\"op", APPEND);
    Files.writeString(folder.resolve("c.ndjson"), "{\"clock\":7,\"event\":\"Full\"}\n");

    Invocation run = check(folder);

    assertThat(run.status()).isZero();
    assertThat(run.out()).contains("a.ndjson:6 is cut short", "c.ndjson is full");
    assertThat(run.json().path("accepted").asBoolean()).isTrue();
    assertThat(run.json().path("events").asInt()).isEqualTo(7);
  }

  @Test
  void rejectionNamesTheFileAndLineOfTheFirstUnexplainedEntry() throws IOException {
    List<String> marked = Script.write(folder, SENT + "!b Deliver yes; a Deliver no");

    Invocation run = check(folder);

    assertThat(run.status()).isOne();
    assertThat(run.err()).contains(marked.get(0) + ": no behaviour explains this Deliver");
    assertThat(run.json().path("accepted").asBoolean(true)).isFalse();
    assertThat(run.json().at("/first_rejected/line").asInt()).isOne();
  }

  @Test
  void requestOfAnEarlierLifeOfTheClusterIsLeftOutAndProvesNothing() throws IOException {
    Script.write(folder, "a Expire 5@" + "e".repeat(16) + " east");
    List<String> notes = new ArrayList<>();

    assertThatIOException()
        .isThrownBy(() -> TraceFolder.read(folder, notes))
        .withMessageContaining("the trace is empty");
    assertThat(notes).containsExactly("Requests left out because they began before the trace: 1.");
  }

  @Test
  void missingFolderIsAnError() {
    assertFails(check(folder.resolve("missing")), "is not a folder");
  }

  @Test
  void emptyTraceIsAnError() throws IOException {
    assertFails(check(folder), "the trace is empty");
    Files.createFile(folder.resolve("z.ndjson"));
    assertFails(check(folder), "the trace is empty");
    Script.write(folder, "a Fence b east");
    assertFails(check(folder), "the trace is empty");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          "clock":4,   | "clock":4      | it is not JSON
          "clock":4    | "clock":"4"    | a clock must be a whole number
          "clock":4    | "clock":1      | its clock is behind
          "clock":4    | "clock":4,"x":1 | it updates a variable that traces do not hold
          "clock":4    | "clock":4,"phase":[{"op":"Add"}] | the op of phase must be Update
          "Compute"    | "Guess"        | there is no event "Guess"
          "Compute"    | "Open"         | the format is not 1
          "Compute"    | "Start"        | event_args must be an array of 3
          ["east"]     | "east"         | databases must be an array
          """)
  void malformedEntryIsNamed(String right, String wrong, String why) throws IOException {
    Script.write(folder, SENT + "a FindCommitted A east");
    Path file = folder.resolve("a.ndjson");
    Files.writeString(file, Files.readString(file).replace(right, wrong));

    assertFails(check(folder), "a.ndjson:4 is no trace entry: " + why);
  }

  @Test
  void wordThatIsTlaNeverReachesTlc() throws IOException {
    Script.write(folder, "a Start A; a Propose A abort\\\">>]");

    assertFails(check(folder), "a.ndjson:4 is no trace entry: its word is missing or malformed");
  }

  private static void assertFails(Invocation run, String cause) {
    assertThat(run.status()).isOne();
    assertThat(run.err()).contains(cause);
    assertThat(run.json().path("accepted").asBoolean(true)).isFalse();
  }

  private static Invocation check(Path folder) {
    return Invocation.of(new CheckTraceCommand(), folder.toString());
  }
}
