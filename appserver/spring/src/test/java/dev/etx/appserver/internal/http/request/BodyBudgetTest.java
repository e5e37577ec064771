package dev.etx.appserver.internal.http.request;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.junit.jupiter.api.Test;

class BodyBudgetTest {
  private static final int LARGE = 100_000;

  private final BodyBudget budget = new BodyBudget(LARGE);

  @Test
  void largeBodyIsRefusedWhileAnotherIsHeldAndSmallOnesAreNot() throws IOException {
    try (InputStream held = body(LARGE)) {
      held.readAllBytes();
      try (InputStream second = body(LARGE);
          InputStream small = body(BodyBudget.FREE_BYTES)) {
        assertThatThrownBy(second::readAllBytes).isInstanceOf(BodyBudget.ExhaustedException.class);
        assertThat(small.readAllBytes()).hasSize(BodyBudget.FREE_BYTES);
      }
    }

    assertThat(body(LARGE).readAllBytes()).hasSize(LARGE);
  }

  private InputStream body(int bytes) {
    return budget.meter(new ByteArrayInputStream(new byte[bytes]));
  }
}
