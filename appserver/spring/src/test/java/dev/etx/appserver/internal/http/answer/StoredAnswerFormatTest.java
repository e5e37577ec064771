package dev.etx.appserver.internal.http.answer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.register.Bytes;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Receipts outlive upgrades, so the payload's bytes must not change. */
class StoredAnswerFormatTest {
  private static final StoredAnswerFormat ANSWER =
      new StoredAnswerFormat(
          new HttpAnswer(
              201, List.of(new HttpHeader("ETag", "\u00e9")), Bytes.of((byte) '{', (byte) '}')),
          List.of(0x0102030405060708L));

  private static final byte[] VERSION_1 =
      HexFormat.of()
          .parseHex(
              String.join(
                  "",
                  "480100c9",
                  "000000010102030405060708",
                  "00000001",
                  "0000000445546167",
                  "00000002c3a9",
                  "000000027b7d"));

  @Test
  void versionOneIsWrittenAndReadByteForByte() {
    assertThat(ANSWER.encode().toArray()).isEqualTo(VERSION_1);
    assertThat(StoredAnswerFormat.decode(Bytes.of(VERSION_1))).isEqualTo(ANSWER);
  }

  @Test
  void newerVersionAsksForAnUpgrade() {
    byte[] newer = VERSION_1.clone();
    newer[1] = 2;
    assertThatThrownBy(() -> StoredAnswerFormat.decode(Bytes.of(newer)))
        .hasMessageContainingAll("format 2", "upgrade");
  }

  @Test
  void payloadOfAnyOtherLengthIsRefused() {
    IntStream.rangeClosed(0, VERSION_1.length + 1)
        .filter(length -> length != VERSION_1.length)
        .mapToObj(length -> Bytes.of(Arrays.copyOf(VERSION_1, length)))
        .forEach(
            payload ->
                assertThatThrownBy(() -> StoredAnswerFormat.decode(payload))
                    .isInstanceOf(IllegalArgumentException.class));
  }
}
