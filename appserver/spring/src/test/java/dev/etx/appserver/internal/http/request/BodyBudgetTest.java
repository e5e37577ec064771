package dev.etx.appserver.internal.http.request;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.http.answer.RequestRejection;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;

class BodyBudgetTest {
  private static final int LARGE = 100_000;

  private final BodyBudget budget = new BodyBudget(LARGE);

  @Test
  void largeBodyIsRefusedWhileAnotherIsHeldAndSmallOnesAreNot() throws IOException {
    try (BodyBudget.Charge held = budget.open();
        BodyBudget.Charge second = budget.open();
        BodyBudget.Charge small = budget.open()) {
      read(held, LARGE);
      assertThatThrownBy(() -> read(second, LARGE))
          .isInstanceOf(BodyBudget.ExhaustedException.class);
      assertThat(read(small, BodyBudget.FREE_BYTES)).hasSize(BodyBudget.FREE_BYTES);
    }

    assertThat(read(budget.open(), LARGE)).hasSize(LARGE);
  }

  @Test
  void compressedBodyCountsAsItsInflatedSize() throws IOException {
    byte[] compressed = gzip(LARGE);
    try (BodyBudget.Charge held = budget.open();
        BodyBudget.Charge second = budget.open()) {
      read(held, LARGE);
      assertThatThrownBy(() -> ContentCoding.GZIP.inflate(compressed, LARGE, second))
          .isInstanceOf(BodyBudget.ExhaustedException.class);
    }
  }

  @Test
  void bodyThatDoesNotShrinkFitsTheSmallestBudget() throws Exception {
    BodyBudget.Charge charge = budget.open();
    read(charge, LARGE);
    assertThat(ContentCoding.GZIP.inflate(gzip(LARGE), LARGE, charge)).hasSize(LARGE);
  }

  @Test
  void endlessEmptyGzipMembersDoNotOverflowTheStack() throws IOException {
    var members = new ByteArrayOutputStream();
    byte[] empty = gzip(0);
    for (int i = 0; i < 50_000; i++) {
      members.write(empty);
    }
    // Later JDKs read the members in a loop, and so reach the corrupt one.
    byte[] last = gzip(1);
    members.write(last, 0, last.length - 1);

    assertThatThrownBy(
            () -> ContentCoding.GZIP.inflate(members.toByteArray(), LARGE, budget.open()))
        .isInstanceOf(RequestRejection.class);
  }

  private static byte[] read(BodyBudget.Charge charge, int bytes) throws IOException {
    return charge.meter(new ByteArrayInputStream(new byte[bytes])).readAllBytes();
  }

  private static byte[] gzip(int bytes) throws IOException {
    var compressed = new ByteArrayOutputStream();
    try (var out = new GZIPOutputStream(compressed)) {
      out.write(new byte[bytes]);
    }
    return compressed.toByteArray();
  }
}
