package dev.etx.appserver.internal.http.request;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.etx.appserver.internal.register.Bytes;
import jakarta.servlet.MultipartConfigElement;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.mock.web.MockHttpServletRequest;

/** Which bodies count as the same. */
class FingerprintTest {
  private static final String JSON = "application/json";
  private static final String FORM = "application/x-www-form-urlencoded";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {"a":1,"b":{"c":[1,2],"d":null}} | { "b" : { "d" : null, "c" : [ 1 , 2 ] }, "a" : 1 }
          {"a":"A/"}                       | {"\\u0061":"\\u0041\\/"}
          {"a":1,"b":0,"a":2}              | {"b":0,"a":1,"a":2}
          """)
  void spacingEscapesAndMemberOrderDoNotCount(String one, String other) throws Exception {
    assertThat(fingerprint(JSON, one)).isEqualTo(fingerprint(JSON, other));
  }

  @Test
  void differentValuesAreNeverEquated() throws Exception {
    String bodies =
        """
        9007199254740992 | 9007199254740993 | 1e400 | 2e400 | 0.1 | 0.10000000000000000001
        1 | 1.0 | 1.00 | "1" | 0 | -0 | null | "null" | true | "true" | "" | " " | "a b" | "a  b"
        [] | {} | [[]] | [{}] | [1,2] | [2,1] | [12] | [[1],2] | [[1,2]] | [1,[2]] | ["a","b"] | ["ab"]
        {"a":1} | {"A":1} | {"a":2} | {"a":1,"a":2} | {"a":2,"a":1} | {"a":1,"a":1} | {"a":null}
        {"a":{"b":1}} | {"a":{},"b":1} | {"a":1,"b":2} | {"a":2,"b":1}
        "\\ud800" | "\\ud801" | "?" | "\\u00e9" | "e\\u0301"
        {"a":1} 2 | {"a":1} 3 | {"a":1,} | {"a":1 | [1
        """;
    Map<Bytes, String> seen = new HashMap<>();
    for (String body : bodies.strip().split(" \\| |\n")) {
      assertThat(seen.put(fingerprint(JSON, body), body)).as("the twin of %s", body).isNull();
    }
    assertThat(seen).hasSizeGreaterThan(50);
  }

  @Test
  void bytesThatDoNotDecodeStayDistinct() throws Exception {
    assertThat(fingerprint(JSON, "\"\u00fe\"")).isNotEqualTo(fingerprint(JSON, "\"\u00ff\""));
    assertThat(fingerprint(FORM, "a=%fe")).isNotEqualTo(fingerprint(FORM, "a=%ff"));
  }

  @Test
  void deepNestingIsComparedAsText() throws Exception {
    String deep = "[".repeat(100_000);
    assertThat(fingerprint(JSON, deep + 1)).isNotEqualTo(fingerprint(JSON, deep + 2));
  }

  @Test
  void formWithTooManyFieldsIsRefused() {
    assertThatThrownBy(() -> fingerprint(FORM, "a=1&".repeat(RequestParameters.MAX_COUNT + 1)))
        .hasMessageContaining("1000 fields");
  }

  /** A change would answer 422 to retries that span an upgrade. */
  @Test
  void storedFingerprintsStayValid() throws Exception {
    String upload = "--b\r\nContent-Disposition: form-data; name=\"a\"\r\n\r\n1\r\n--b--";
    assertThat(
            List.of(
                fingerprint(JSON, "{\"a\":[1,\"b\"]}"),
                fingerprint(JSON, "{"),
                fingerprint(FORM, "a=1"),
                fingerprint("multipart/form-data; boundary=b", upload),
                fingerprint("text/plain", "a")))
        .map(fingerprint -> HexFormat.of().formatHex(fingerprint.toArray(), 0, 8))
        .containsExactly(
            "4984c0155b1244e2",
            "4922323bdc840537",
            "9500cb5511bda2c0",
            "a083ed2e6eeeed9f",
            "69f80cbd1bdc464d");
  }

  private static Bytes fingerprint(String type, String body) throws Exception {
    var request = new MockHttpServletRequest("POST", "/orders");
    request.setContentType(type);
    request.setContent(body.getBytes(ISO_8859_1));
    return new BodyReader(1 << 20, new MultipartConfigElement(""))
        .read(request, new BodyBudget(1 << 20).open())
        .fingerprint(request);
  }
}
