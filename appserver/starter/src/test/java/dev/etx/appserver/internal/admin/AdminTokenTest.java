package dev.etx.appserver.internal.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Base64;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.NullAndEmptySource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

class AdminTokenTest {
  private static final String TOKEN = "with:colon-0123456789";

  private final AdminToken token = new AdminToken(TOKEN);

  static String basic(String pair) {
    return "Basic " + Base64.getEncoder().encodeToString(pair.getBytes(UTF_8));
  }

  @Test
  void itIsABearerTokenOrAnyUsersPassword() {
    assertThat(token.admits("Bearer " + TOKEN)).isTrue();
    assertThat(token.admits("bearer  " + TOKEN)).isTrue();
    assertThat(token.admits(basic("anyone:" + TOKEN))).isTrue();
    assertThat(token.admits(basic(":" + TOKEN))).isTrue();
    assertThat(token.admits(basic(TOKEN + ":"))).isFalse();
  }

  @ParameterizedTest
  @NullAndEmptySource
  @ValueSource(
      strings = {
        TOKEN,
        "Bearer",
        "Bearer with:colon-012345678",
        "Bearer " + TOKEN + "0",
        "Bearer WITH:COLON-0123456789",
        "Digest " + TOKEN,
        "Basic " + TOKEN,
        "Basic Og=="
      })
  void nothingElseIsAdmitted(String authorization) {
    assertThat(token.admits(authorization)).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          '   ',                    is blank
          correct horse battery,    holds a space
          ${SOME_UNSET_VARIABLE},   placeholder
          """)
  void aMalformedTokenIsRefusedWithoutBeingShown(String malformed, String flaw) {
    assertThatThrownBy(() -> new AdminToken(malformed))
        .hasMessageContainingAll("etx.admin-token", flaw, "openssl rand")
        .hasMessageNotContaining(malformed);
  }

  @ParameterizedTest
  @ValueSource(strings = {"hunter2", "abababababababababab", "dev-only-admin-token"})
  @ExtendWith(OutputCaptureExtension.class)
  void aWeakTokenWorksAndIsWarnedOfWithoutBeingShown(String weak, CapturedOutput output) {
    assertThat(new AdminToken(weak).admits("Bearer " + weak)).isTrue();
    assertThat(output.getAll()).contains("etx.admin-token is easy to guess").doesNotContain(weak);
  }
}
