package dev.etx.dbserver.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JournaledFileTest {
  private static final int BLOCK = JournaledFile.BLOCK_BYTES;

  @TempDir Path directory;

  @Test
  void journalCutAnywhereLeavesTheLastWholeSeal() throws IOException {
    TreeMap<Long, String> sealedAt = new TreeMap<>(Map.of(0L, ""));
    try (JournaledFile file = open()) {
      for (String state : List.of("abc", "xb", "xyzw")) {
        write(file, state);
        file.seal();
        sealedAt.put(file.journalBytes(), state);
      }
      write(file, "unsealed");
    }
    byte[] journal = Files.readAllBytes(directory.resolve("journal"));
    Set<Long> cuts = new TreeSet<>(List.of(7L, 16L, 5000L, (long) journal.length));
    sealedAt.keySet().forEach(end -> cuts.addAll(List.of(Math.max(0, end - 1), end, end + 20)));
    for (long cut : cuts) {
      Files.write(directory.resolve("file"), new byte[0]);
      Files.write(directory.resolve("journal"), Arrays.copyOf(journal, (int) cut));
      assertThat(recovered()).as("cut at %d", cut).isEqualTo(sealedAt.floorEntry(cut).getValue());
    }
  }

  @Test
  void sealThatReachedTheDiskBeforeItsWritesIsIgnored() throws IOException {
    long firstSeal;
    try (JournaledFile file = open()) {
      write(file, "a");
      file.seal();
      firstSeal = file.journalBytes();
      write(file, "b");
      file.seal();
    }
    try (FileChannel journal = channel("journal")) {
      journal.write(ByteBuffer.allocate(512), firstSeal + 1024);
    }
    assertThat(recovered()).isEqualTo("a");
  }

  @Test
  void recordsFromBeforeCheckpointAreNotReplayed() throws IOException {
    try (JournaledFile file = open()) {
      for (String state : List.of("a", "b")) {
        write(file, state);
        file.seal();
      }
      file.checkpoint(Long.MAX_VALUE);
      write(file, "a");
      file.seal();
    }
    assertThat(recovered()).isEqualTo("a");
  }

  @Test
  void journalOfAnotherFormatIsRefused() throws IOException {
    Files.writeString(directory.resolve("journal"), "ETXJ\0\0\0\2 and a salt");
    assertThatThrownBy(this::recovered).hasMessageContaining("another format");
  }

  /** Makes the file one block for each letter. */
  private static void write(JournaledFile file, String letters) throws IOException {
    for (int i = 0; i < letters.length(); i++) {
      byte[] block = letters.substring(i, i + 1).repeat(BLOCK).getBytes(UTF_8);
      file.write(ByteBuffer.wrap(block), (long) i * BLOCK);
    }
    file.truncate((long) letters.length() * BLOCK);
    assertThat(read(file)).isEqualTo(letters);
  }

  private static String read(JournaledFile file) throws IOException {
    StringBuilder letters = new StringBuilder();
    ByteBuffer last = ByteBuffer.allocate(1);
    for (long at = BLOCK - 1; file.read(last.clear(), at) > 0; at += BLOCK) {
      letters.append((char) last.get(0));
    }
    return letters.toString();
  }

  private String recovered() throws IOException {
    try (JournaledFile file = open()) {
      return read(file);
    }
  }

  private JournaledFile open() throws IOException {
    return JournaledFile.recover(channel("file"), channel("journal"), () -> {});
  }

  private FileChannel channel(String name) throws IOException {
    return FileChannel.open(
        directory.resolve(name),
        StandardOpenOption.CREATE,
        StandardOpenOption.READ,
        StandardOpenOption.WRITE);
  }
}
