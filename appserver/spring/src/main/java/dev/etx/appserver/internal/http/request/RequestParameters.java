package dev.etx.appserver.internal.http.request;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.etx.appserver.internal.http.answer.ProblemType;
import dev.etx.appserver.internal.http.answer.RequestRejection;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.StringTokenizer;
import org.springframework.util.LinkedMultiValueMap;
import org.springframework.util.MultiValueMap;

/** A request's parameters: those of its query, and then those of its form. */
final class RequestParameters {
  /** Tomcat's own default, which does not apply to a body that it has not parsed. */
  static final int MAX_COUNT = 1000;

  private final MultiValueMap<String, String> values = new LinkedMultiValueMap<>();
  private int count;

  RequestParameters(Map<String, String[]> known) {
    known.forEach((name, all) -> values.addAll(name, Arrays.asList(all)));
  }

  void add(String name, String value) throws RequestRejection {
    checkCount(++count);
    values.add(name, value);
  }

  static void checkCount(int count) throws RequestRejection {
    if (count > MAX_COUNT) {
      throw new RequestRejection(
          ProblemType.BODY_TOO_LARGE, "A form may have " + MAX_COUNT + " fields. Send fewer.");
    }
  }

  /** Adds a URL-encoded form, or returns false if the bytes are not one. */
  boolean addEncoded(byte[] form, Charset charset) throws RequestRejection {
    var pairs = new StringTokenizer(new String(form, ISO_8859_1), "&");
    try {
      while (pairs.hasMoreTokens()) {
        String[] pair = pairs.nextToken().split("=", 2);
        add(decode(pair[0], charset), pair.length == 1 ? "" : decode(pair[1], charset));
      }
      return true;
    } catch (IllegalArgumentException | CharacterCodingException notAForm) {
      return false;
    }
  }

  /** Strictly, because replacing invalid bytes would make different bodies the same. */
  private static String decode(String encoded, Charset charset) throws CharacterCodingException {
    byte[] bytes = URLDecoder.decode(encoded, ISO_8859_1).getBytes(ISO_8859_1);
    return charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
  }

  /** In characters, which is no more than their length was on the wire. */
  long length() {
    long length = 0;
    for (var field : values.entrySet()) {
      for (String value : field.getValue()) {
        length += field.getKey().length() + value.length();
      }
    }
    return length;
  }

  Map<String, String[]> toMap() {
    Map<String, String[]> map = new LinkedHashMap<>();
    values.forEach((name, all) -> map.put(name, all.toArray(String[]::new)));
    return Collections.unmodifiableMap(map);
  }
}
