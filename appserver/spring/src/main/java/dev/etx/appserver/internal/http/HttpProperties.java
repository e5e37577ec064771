package dev.etx.appserver.internal.http;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.util.unit.DataSize;

/**
 * Settings of the HTTP layer.
 *
 * @param maxBodySize Largest request body that an @ExactlyOnce handler accepts.
 * @param maxResultSize Largest response body that is stored. A larger one rolls the request back.
 * @param storedHeaders Response headers to store and replay besides the content headers.
 * @param retryAfter Pause that a 409 or a 503 asks of the client, in whole seconds.
 */
@ConfigurationProperties(prefix = "etx.http", ignoreUnknownFields = false)
public record HttpProperties(
    @DefaultValue("4MB") DataSize maxBodySize,
    @DefaultValue("4MB") DataSize maxResultSize,
    @DefaultValue List<String> storedHeaders,
    @DefaultValue("1s") @DurationUnit(ChronoUnit.SECONDS) Duration retryAfter) {
  private static final DataSize MAX_SIZE = DataSize.ofGigabytes(1);
  private static final Set<String> ALWAYS_STORED =
      Set.of("location", "etag", "last-modified", "link", "cache-control", "expires", "vary");

  public HttpProperties {
    checkSize(maxBodySize, "max-body-size");
    checkSize(maxResultSize, "max-result-size");
    storedHeaders = storedHeaders.stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
    if (storedHeaders.contains("set-cookie")) {
      throw new IllegalArgumentException(
          "etx.http.stored-headers names Set-Cookie, but cookies are never stored: remove it");
    }
    if (retryAfter.isNegative() || retryAfter.toMillis() % 1000 != 0) {
      throw new IllegalArgumentException(
          "etx.http.retry-after is "
              + retryAfter.toMillis()
              + "ms: give whole seconds, such as 1s");
    }
  }

  private static void checkSize(DataSize size, String property) {
    if (size.toBytes() < 1 || size.compareTo(MAX_SIZE) > 0) {
      throw new IllegalArgumentException(
          "etx.http." + property + " is " + size + ": give a size from 1B to 1GB");
    }
  }

  boolean stores(String header) {
    String name = header.toLowerCase(Locale.ROOT);
    return name.startsWith("content-")
        || name.equals(CompressedRetries.FINGERPRINT_HEADER)
        || ALWAYS_STORED.contains(name)
        || storedHeaders.contains(name);
  }
}
