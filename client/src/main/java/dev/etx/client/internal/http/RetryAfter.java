package dev.etx.client.internal.http;

import java.net.http.HttpHeaders;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.Locale;
import java.util.Optional;

/** Reads the pause that a response asks for. */
final class RetryAfter {
  private static final DateTimeFormatter ASCTIME =
      DateTimeFormatter.ofPattern("EEE MMM ppd HH:mm:ss uuuu", Locale.US).withZone(ZoneOffset.UTC);

  private RetryAfter() {}

  /** Reads seconds, or a date in any of RFC 9110's three forms. Anything else counts as zero. */
  static long millis(HttpHeaders headers) {
    String value = headers.firstValue("Retry-After").orElse("0").strip();
    if (value.matches("[0-9]{1,12}")) {
      return Long.parseLong(value) * 1000;
    }
    // Two dates from the server's clock make a duration that is right whatever ours says.
    Instant local = Instant.now();
    Instant now = headers.firstValue("Date").flatMap(text -> date(text, local)).orElse(local);
    return date(value, now).map(at -> Math.max(0, Duration.between(now, at).toMillis())).orElse(0L);
  }

  private static Optional<Instant> date(String text, Instant now) {
    return parse(text, DateTimeFormatter.RFC_1123_DATE_TIME)
        .or(() -> parse(text, rfc850(now)))
        .or(() -> parse(text, ASCTIME));
  }

  private static Optional<Instant> parse(String text, DateTimeFormatter form) {
    try {
      return Optional.of(form.parse(text, Instant::from));
    } catch (DateTimeException unreadable) {
      return Optional.empty();
    }
  }

  /** A year of two digits is never more than 50 years ahead. */
  private static DateTimeFormatter rfc850(Instant now) {
    return new DateTimeFormatterBuilder()
        .appendPattern("EEEE, dd-MMM-")
        .appendValueReduced(ChronoField.YEAR, 2, 2, now.atZone(ZoneOffset.UTC).getYear() - 49)
        .appendPattern(" HH:mm:ss 'GMT'")
        .toFormatter(Locale.US)
        .withZone(ZoneOffset.UTC);
  }
}
