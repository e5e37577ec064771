package dev.etx.client.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.etx.client.internal.retry.SendResult;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetryAfterTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Sun, 06 Nov 1994 08:49:30 GMT  | Sun, 06 Nov 1994 08:49:37 GMT    | 7000
          Sun, 06 Nov 1994 08:49:30 GMT  | Sunday, 06-Nov-94 08:49:37 GMT   | 7000
          Sun, 06 Nov 1994 08:49:30 GMT  | Sun Nov  6 08:49:37 1994         | 7000
          Wed Nov 16 08:49:30 1994       | Wed Nov 16 08:49:37 1994         | 7000
          Friday, 31-Dec-99 23:59:59 GMT | Saturday, 01-Jan-00 00:00:01 GMT | 2000
          Tue, 01 Jan 2030 00:00:00 GMT  | Tuesday, 01-Jan-30 00:00:03 GMT  | 3000
          Tue, 01 Jan 2030 00:00:00 GMT  | Sunday, 06-Nov-94 08:49:37 GMT   | 0
          Sun, 06 Nov 1994 08:49:30 GMT  | Sun Nov 36 08:49:37 1994         | 0
          """)
  void everyFormOfAnHttpDateIsUnderstood(String date, String retryAfter, long millis) {
    assertThat(pauseMillis(date, retryAfter)).isEqualTo(millis);
  }

  @Test
  void anUnreadableDateHeaderGivesWayToTheLocalClock() {
    assertThat(pauseMillis("today", "Fri, 01 Jan 2100 00:00:00 GMT")).isPositive();
  }

  private static long pauseMillis(String date, String retryAfter) {
    var headers =
        HttpHeaders.of(
            Map.of("Date", List.of(date), "Retry-After", List.of(retryAfter)),
            (name, value) -> true);
    var answer = new Answer(429, headers, Optional.empty());
    var result = ResponseClassifier.of(URI.create("http://server"), answer, false);
    return ((SendResult.Later<SendReport>) result).retryAfterMillis();
  }
}
