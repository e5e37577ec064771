package dev.etx.appserver.internal.http.request;

import dev.etx.appserver.internal.http.answer.ProblemType;
import dev.etx.appserver.internal.http.answer.RequestRejection;
import jakarta.servlet.ServletRequest;
import jakarta.servlet.ServletRequestWrapper;
import jakarta.servlet.http.HttpServletRequest;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.Locale;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;

/** The values of {@code Content-Encoding} that Etx inflates. */
enum ContentCoding {
  GZIP,
  DEFLATE;

  /** Null for no coding, an unknown one or several. Those are left to the application. */
  static @Nullable ContentCoding of(HttpServletRequest request) {
    var values = Collections.list(request.getHeaders(HttpHeaders.CONTENT_ENCODING));
    return switch (String.join(",", values).strip().toLowerCase(Locale.ROOT)) {
      case "gzip", "x-gzip" -> GZIP;
      case "deflate" -> DEFLATE;
      default -> null;
    };
  }

  /**
   * A filter that inflates often leaves the header as it was. So where a filter has replaced the
   * stream, the bytes count as compressed only if they start so and have the length that was sent.
   */
  boolean isStillOn(byte[] content, HttpServletRequest request, InputStream source)
      throws IOException {
    ServletRequest sent = request;
    while (sent instanceof ServletRequestWrapper wrapper) {
      sent = wrapper.getRequest();
    }
    long sentBytes = sent.getContentLengthLong();
    return (starts(content) && (sentBytes < 0 || sentBytes == content.length))
        || isStreamOf(sent, source);
  }

  @SuppressWarnings("ReferenceEquality")
  private static boolean isStreamOf(ServletRequest sent, InputStream source) throws IOException {
    try {
      return sent.getInputStream() == source;
    } catch (IllegalStateException takenAsAReader) {
      return false;
    }
  }

  /** Whether the first two bytes are those of gzip (RFC 1952), or of zlib (RFC 1950). */
  private boolean starts(byte[] content) {
    int head = content.length < 2 ? 0 : (content[0] & 0xFF) << 8 | (content[1] & 0xFF);
    return this == GZIP ? head == 0x1F8B : (head & 0x8F20) == 0x0800 && head % 31 == 0;
  }

  /** Returns at most one byte more than the limit. */
  byte[] inflate(byte[] content, int maxBytes, BodyBudget.Charge charge)
      throws IOException, RequestRejection {
    try {
      if (this == DEFLATE) {
        return inflateDeflate(content, maxBytes, charge);
      }
      try (var gzip = new BoundedGzipStream(content)) {
        return charge.meter(gzip).readNBytes(maxBytes + 1);
      }
    } catch (ZipException | EOFException cause) {
      throw corrupt(cause);
    }
  }

  private byte[] inflateDeflate(byte[] content, int maxBytes, BodyBudget.Charge charge)
      throws IOException {
    // RFC 9110 notes that some clients leave the zlib wrapper out.
    var inflater = new Inflater(!starts(content));
    try (var in = new InflaterInputStream(new ByteArrayInputStream(content), inflater)) {
      byte[] plain = charge.meter(in).readNBytes(maxBytes + 1);
      if (plain.length <= maxBytes && inflater.getBytesRead() < content.length) {
        throw new ZipException("bytes follow the end of the data");
      }
      return plain;
    } finally {
      inflater.end();
    }
  }

  RequestRejection corrupt(IOException cause) {
    String reason = cause instanceof EOFException ? "it is cut short" : cause.getMessage();
    return new RequestRejection(
        ProblemType.MALFORMED_BODY,
        "Content-Encoding is %s, but the body does not inflate: %s. Compress it again, or send it plain without that header."
            .formatted(name().toLowerCase(Locale.ROOT), reason));
  }

  /** Java 17 calls {@code read} again from within for each empty member, until its stack ends. */
  private static final class BoundedGzipStream extends GZIPInputStream {
    private static final int MAX_DEPTH = 100;

    private int depth;

    BoundedGzipStream(byte[] content) throws IOException {
      super(new ByteArrayInputStream(content));
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
      if (++depth > MAX_DEPTH) {
        throw new ZipException("it has too many empty members in a row");
      }
      int count = super.read(buffer, offset, length);
      depth--;
      return count;
    }
  }
}
