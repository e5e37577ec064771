package dev.etx.dbserver.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Recovers from what a power cut could leave at each write and sync. */
class PowerCutTest {
  private static final int BLOCK = JournaledFile.BLOCK_BYTES;

  /** The file's states in order, with a letter for each block. */
  private static final List<String> STATES = List.of("", "abc", "xbz", "pq", "pqrs", "tuv", "w");

  private static final List<Double> SHARES_ON_DISK = List.of(0.0, 0.5, 0.5, 0.5, 0.9, 1.0);

  private final Random random = new Random(1);

  @Test
  void powerCutWhileServingLeavesAWholeStateAndAllThatWasSynced() throws IOException {
    var machine = new Machine();
    machine.steps = machine::checkPowerCuts;
    machine.serve();
    assertThat(machine.promised).isEqualTo(STATES.size() - 1);
  }

  @Test
  void powerCutDuringTheRecoveryFromAKillLosesNothing() throws IOException {
    recoverAfterStoppingAtEachStep(
        () -> {
          throw new Killed();
        });
  }

  @Test
  void powerCutDuringTheRecoveryFromAFailedWriteOrSyncLosesNothing() throws IOException {
    recoverAfterStoppingAtEachStep(
        () -> {
          throw new DiskError();
        });
  }

  @Test
  @DisabledOnOs(value = OS.WINDOWS, disabledReason = "It cannot sync a directory")
  void everyDirectoryOnTheWayToAFileIsSynced(@TempDir Path temporary) throws Exception {
    Path top = temporary.toRealPath();
    // As a server leaves it that was killed before its first sync.
    Files.createDirectory(top.resolve("a"));
    try (var recording = new Recording()) {
      recording.enable("jdk.FileForce").withoutThreshold();
      recording.start();
      DataDirectory.lock(top.resolve("a/b/c")).open("east.journal").close();
      recording.dump(top.resolve("syncs.jfr"));
    }
    assertThat(RecordingFile.readAllEvents(top.resolve("syncs.jfr")))
        .map(sync -> Path.of(sync.getString("path")))
        .contains(top, top.resolve("a"), top.resolve("a/b"), top.resolve("a/b/c"));
  }

  private void recoverAfterStoppingAtEachStep(CachedFile.Steps stop) throws IOException {
    for (int step = 0; ; step++) {
      var machine = new Machine();
      int[] left = {step};
      machine.steps =
          () -> {
            if (left[0]-- == 0) {
              stop.next();
            }
          };
      try {
        machine.serve();
        assertThat(step).isGreaterThan(STATES.size());
        return;
      } catch (Killed | DiskError stopped) {
        machine.steps = machine::checkPowerCuts;
        // Clients are about to see whatever the recovery has found.
        machine.promised = STATES.indexOf(letters(machine.recover()));
        assertThat(machine.promised).isNotNegative();
        machine.checkPowerCuts();
      }
    }
  }

  /** A block that is not one letter throughout reads as a question mark. */
  private static String letters(JournaledFile file) throws IOException {
    var letters = new StringBuilder();
    for (long at = 0; at < file.size(); at += BLOCK) {
      ByteBuffer block = ByteBuffer.allocate(BLOCK);
      file.read(block, at);
      char first = (char) block.get(0);
      letters.append(block.clear().equals(block(first)) ? first : '?');
    }
    return letters.toString();
  }

  private static ByteBuffer block(char letter) {
    return ByteBuffer.wrap(String.valueOf(letter).repeat(BLOCK).getBytes(ISO_8859_1));
  }

  private final class Machine {
    CachedFile.Steps steps = () -> {};

    /** The oldest state that a power cut may leave. */
    int promised;

    private final CachedFile file = new CachedFile(new byte[0], () -> steps.next());
    private final CachedFile journal = new CachedFile(new byte[0], () -> steps.next());

    JournaledFile recover() throws IOException {
      return JournaledFile.recover(file, journal, () -> {});
    }

    void serve() throws IOException {
      JournaledFile served = recover();
      for (int state = 1; state < STATES.size(); state++) {
        String letters = STATES.get(state);
        for (int i = 0; i < letters.length(); i++) {
          served.write(block(letters.charAt(i)), (long) i * BLOCK);
        }
        served.truncate((long) letters.length() * BLOCK);
        served.seal();
        served.sync();
        promised = state;
        if (state % 2 == 0) {
          served.checkpoint(4 * BLOCK);
        }
      }
    }

    void checkPowerCuts() throws IOException {
      for (double ofFile : SHARES_ON_DISK) {
        for (double ofJournal : SHARES_ON_DISK) {
          JournaledFile recovered =
              JournaledFile.recover(image(file, ofFile), image(journal, ofJournal), () -> {});
          assertThat(letters(recovered)).isIn(STATES.subList(promised, STATES.size()));
        }
      }
    }

    private CachedFile image(CachedFile of, double share) {
      return new CachedFile(of.afterPowerCut(() -> random.nextDouble() < share), () -> {});
    }
  }

  private static final class Killed extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private static final class DiskError extends IOException {
    private static final long serialVersionUID = 1;
  }
}
