package dev.etx.appserver.internal.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.appserver.internal.jdbc.BranchNames.Reading;
import dev.etx.appserver.internal.model.Attempt;
import dev.etx.appserver.internal.register.Incarnation;
import dev.etx.appserver.internal.register.Voters;
import dev.etx.testbed.internal.process.Await;
import dev.etx.testbed.internal.process.ChildProcess;
import dev.etx.testbed.internal.process.Programs;
import dev.etx.testbed.internal.process.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BranchNamesTest {
  private static final BranchNames NAMES = BranchNamesFuzzer.NAMES;

  /** Computed apart from this code. Branches in doubt during an upgrade depend on it. */
  private static final String GOLDEN =
      "etx1_GUWd1ErEFObpAAABAgMEBQYHCAkKCwwNDg8AAAAAAAAAKiMAAAAAAAAACgAAAAAAAAAL__________8";

  private static final Attempt ATTEMPT =
      new Attempt(
          UUID.fromString("00010203-0405-0607-0809-0a0b0c0d0e0f"),
          42,
          new Voters(List.of(new Incarnation(10), new Incarnation(11), new Incarnation(-1)), 2));

  @Test
  void formatOfNamesAndMarksNeverChanges() {
    assertThat(NAMES.name(ATTEMPT)).isEqualTo(GOLDEN);
    assertThat(NAMES.read(GOLDEN)).isEqualTo(new Reading.Ours(ATTEMPT));
    assertThat(NameDigests.mark("bank", "east", new Incarnation(10)))
        .isEqualTo(0x878e9d1bee89fa06L);
  }

  @Test
  void longestNameFitsMariaDbAndIsSafeAsSqlText() {
    List<Incarnation> all =
        IntStream.range(0, Voters.MAX).mapToObj(i -> new Incarnation(~i)).toList();
    Attempt longest = new Attempt(new UUID(-1, -1), Long.MAX_VALUE - 1, new Voters(all, 4));

    assertThat(NAMES.name(longest)).matches("[A-Za-z0-9_-]{127}");
    assertThat(NAMES.read(NAMES.name(longest))).isEqualTo(new Reading.Ours(longest));
  }

  @Test
  void mangledNamesAreNeverMisread() {
    Random random = new Random(1);
    Set<Class<?>> seen = new HashSet<>();
    for (int i = 0; i < 20_000; i++) {
      StringBuilder name = new StringBuilder(GOLDEN);
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        int at = random.nextInt(name.length());
        String put = random.nextInt(4) == 0 ? "" : Character.toString(random.nextInt(0x90));
        name.replace(at, at + random.nextInt(2), put);
      }
      seen.add(BranchNamesFuzzer.read(name.toString()).getClass());
      byte[] noise = new byte[random.nextInt(100)];
      random.nextBytes(noise);
      BranchNamesFuzzer.fuzzerTestOneInput(noise);
    }

    assertThat(seen).containsExactlyInAnyOrder(Reading.class.getPermittedSubclasses());
  }

  /** Jazzer needs a native library. With -Detx.fuzz-seconds=N it explores from a random seed. */
  @Test
  @Tag("full")
  void parserSurvivesSeededJazzerRun(@TempDir Path corpus) throws IOException {
    Files.writeString(corpus.resolve("golden"), GOLDEN);
    int seconds = Integer.getInteger("etx.fuzz-seconds", 0);
    // Where Jazzer finds JUnit, it looks for a test instead of the target's static method.
    String classPath = Programs.classPath().replaceAll("[^:]*/junit-[^:/]*:?", "");
    List<String> command = new ArrayList<>(Programs.java("-cp", classPath));
    command.add("com.code_intelligence.jazzer.Jazzer");
    command.add("--target_class=" + BranchNamesFuzzer.class.getName());
    command.add("--instrumentation_includes=dev.etx.**");
    command.add("--custom_hook_includes=dev.etx.**");
    command.addAll(
        seconds == 0 ? List.of("-seed=1", "-runs=20000") : List.of("-max_total_time=" + seconds));
    command.add(corpus.toString());

    try (Workspace workspace = Workspace.temporary()) {
      ChildProcess jazzer = workspace.launch("jazzer", command, Map.of());
      assertThat(jazzer.exitsWithin(Await.PATIENCE.plusSeconds(seconds))).isTrue();
      assertThat(jazzer.output()).containsPattern("Done \\d+ runs");
    }
  }

  @Test
  void namesOfOthersAreForeign() {
    List<String> names =
        List.of(
            "",
            "etx1_",
            "1096044365_MTI3LjAuMC4x_MTI3",
            GOLDEN.replace("etx1_", "ETX1_"),
            new BranchNames("Bank", "east", "public").name(ATTEMPT),
            new BranchNames("shop", "east", "public").name(ATTEMPT).replace("etx1_", "etx2_"),
            new BranchNames("bank", "west", "public").name(ATTEMPT),
            new BranchNames("bank", "east", "staging").name(ATTEMPT));

    assertThat(names).allMatch(name -> NAMES.read(name) instanceof Reading.Foreign);
  }

  @Test
  void ourNamesInANewerFormatOrAnotherSpellingAreUnreadable() {
    List<String> names =
        List.of(
            GOLDEN.replace("etx1_", "etx2_"),
            GOLDEN.replace("etx1_", "etx10_").substring(0, 14) + ".anything",
            GOLDEN + "=",
            GOLDEN + "'; --",
            GOLDEN.replace("_8", "_9"),
            GOLDEN.substring(0, 13),
            GOLDEN.substring(0, GOLDEN.length() - 3));

    assertThat(names).allMatch(name -> NAMES.read(name) instanceof Reading.Unreadable);
  }
}
