package dev.etx.client.internal.http;

import java.net.http.HttpHeaders;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An HTTP response.
 *
 * @param body empty if it was over the size limit
 */
public record Answer(int status, HttpHeaders headers, Optional<ByteBuffer> body) {
  private static final Pattern CHARSET = Pattern.compile("(?i);\\s*charset=\"?(\\p{Alnum}[-\\w]*)");

  /** Only a server that holds the final answer says how the request ended. */
  public boolean isStored() {
    return headers.firstValue(RequestSyntax.OUTCOME).isPresent();
  }

  public byte[] bytes() {
    ByteBuffer content = body.map(ByteBuffer::duplicate).orElse(ByteBuffer.allocate(0));
    byte[] copy = new byte[content.remaining()];
    content.get(copy);
    return copy;
  }

  public String text() {
    Matcher named = CHARSET.matcher(headers.firstValue("Content-Type").orElse(""));
    boolean known = named.find() && Charset.isSupported(named.group(1));
    return new String(bytes(), known ? Charset.forName(named.group(1)) : StandardCharsets.UTF_8);
  }
}
