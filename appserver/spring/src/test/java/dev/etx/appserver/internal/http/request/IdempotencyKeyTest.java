package dev.etx.appserver.internal.http.request;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.http.answer.RequestRejection;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.mock.web.MockHttpServletRequest;

class IdempotencyKeyTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"a|a", "\"a\"|a", "a\"b\\|a\"b\\", "\"a\\\"b\\\\\"|a\"b\\", "\" a, b \"|' a, b '"})
  void quotesAndEscapesAreNotPartOfTheKey(String header, String key) throws RequestRejection {
    assertThat(IdempotencyKey.parse(header)).isEqualTo(key);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        ";v=1",
        "; v",
        ";a=-1.5;*b=?0;c=@1700000000",
        ";a=text/plain;b=:YQ==:",
        ";a=\"x;\\\"y\";b=%\"caf%c3%a9\""
      })
  void parametersFollowOnlyAQuotedKey(String parameters) throws RequestRejection {
    assertThat(IdempotencyKey.parse("\"a;b\"" + parameters)).isEqualTo("a;b");
    assertThat(IdempotencyKey.parse("a" + parameters)).isEqualTo("a" + parameters);
  }

  @Test
  void longParametersDoNotOverflowTheStack() throws RequestRejection {
    String parameters = ";v".repeat(20_000) + "=\"" + "\\\\x".repeat(20_000) + '"';
    assertThat(IdempotencyKey.parse("\"a\"" + parameters)).isEqualTo("a");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        " ",
        "\"\"",
        "\"",
        "\"a",
        "\"a\\\"",
        "\"a\"b",
        "\"a\";",
        "\"a\";v=",
        "\"a\";V=1",
        "\"a\" ;v=1",
        "\"a\";v=\"1",
        "\"a\";v=1, \"b\"",
        "\"a\", \"b\"",
        "\"a\\n\"",
        "a\tb",
        "a\u007f",
        "caf\u00e9"
      })
  void anythingElseIsMalformed(String header) {
    assertThatThrownBy(() -> IdempotencyKey.parse(header))
        .isInstanceOf(RequestRejection.class)
        .hasMessageContaining("1 to 255 printable ASCII");
  }

  @Test
  void quotesDoNotCountTowardsTheLength() throws RequestRejection {
    assertThat(IdempotencyKey.parse('"' + "k".repeat(255) + '"')).hasSize(255);
  }

  @Test
  void twoHeadersAreMalformed() {
    var request = new MockHttpServletRequest();
    request.addHeader(IdempotencyKey.HEADER, "a");
    request.addHeader(IdempotencyKey.HEADER, "b");
    assertThatThrownBy(() -> IdempotencyKey.of(request)).hasMessageContaining("more than once");
  }
}
