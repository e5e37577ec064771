package dev.etx.appserver.internal.http.request;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Finds the characters in a JSON body, however an editor or a client has encoded them. */
final class JsonText {
  private static final Charset UTF_32BE = Charset.forName("UTF-32BE");
  private static final Charset UTF_32LE = Charset.forName("UTF-32LE");

  private JsonText() {}

  /** The text without a byte-order mark, or null if the bytes are not valid in their charset. */
  static @Nullable String decode(byte[] body, @Nullable Charset declared) {
    Charset charset = evident(body);
    if (charset == null) {
      charset = declared == null ? UTF_8 : declared;
    }
    try {
      String text = charset.newDecoder().decode(ByteBuffer.wrap(body)).toString();
      return text.startsWith("\uFEFF") ? text.substring(1) : text;
    } catch (CharacterCodingException invalid) {
      return null;
    }
  }

  /** JSON starts with an ASCII character or a mark, so its first bytes give wide charsets away. */
  private static @Nullable Charset evident(byte[] body) {
    int first = at(body, 0);
    int second = at(body, 1);
    if (first == 0xEF && second == 0xBB && at(body, 2) == 0xBF) {
      return UTF_8;
    }
    if (first == 0 || (first == 0xFE && second == 0xFF)) {
      return second == 0 ? UTF_32BE : UTF_16BE;
    }
    if (second == 0 || (first == 0xFF && second == 0xFE)) {
      return at(body, 2) == 0 && at(body, 3) == 0 ? UTF_32LE : UTF_16LE;
    }
    return null;
  }

  private static int at(byte[] body, int index) {
    return index < body.length ? body[index] & 0xFF : -1;
  }
}
