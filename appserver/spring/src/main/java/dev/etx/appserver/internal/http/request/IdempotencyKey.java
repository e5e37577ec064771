package dev.etx.appserver.internal.http.request;

import dev.etx.appserver.internal.http.answer.ProblemType;
import dev.etx.appserver.internal.http.answer.RequestRejection;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Enumeration;
import java.util.regex.Pattern;

/** Reads the key, quoted as in the IETF draft or bare. A bare key has no parameters. */
public final class IdempotencyKey {
  public static final String HEADER = "Idempotency-Key";
  private static final int MAX_LENGTH = 255;

  /** RFC 9651's {@code ;name=value}. The values are ignored, so only their ends are looked for. */
  private static final Pattern PARAMETERS =
      Pattern.compile(
          """
          (?: ;\\x20*+ [a-z*][-a-z0-9_.*]*+
              (?: = (?: %?"(?:[\\x20-~&&[^"\\\\]]|\\\\[\\x20-~])*+" | [!-~&&[^",;\\\\]]++ ) )?+
          )*+
          """,
          Pattern.COMMENTS);

  private IdempotencyKey() {}

  public static boolean isPresent(HttpServletRequest request) {
    return request.getHeader(HEADER) != null;
  }

  public static String of(HttpServletRequest request) throws RequestRejection {
    Enumeration<String> values = request.getHeaders(HEADER);
    if (!values.hasMoreElements()) {
      throw new RequestRejection(
          ProblemType.MISSING_KEY,
          "Send a unique value, such as a UUID, in the Idempotency-Key header, and the same value with every retry.");
    }
    String value = values.nextElement();
    if (values.hasMoreElements()) {
      throw malformed("The header appears more than once.");
    }
    return parse(value);
  }

  static String parse(String header) throws RequestRejection {
    String value = header.strip();
    String key = value.startsWith("\"") ? unquote(value) : value;
    if (key.isEmpty() || key.length() > MAX_LENGTH) {
      throw malformed("The key has " + key.length() + " characters.");
    }
    for (int i = 0; i < key.length(); i++) {
      // Servers and proxies disagree on what other bytes in a header mean.
      if (key.charAt(i) < ' ' || key.charAt(i) > '~') {
        throw malformed("Character " + (i + 1) + " of the key is not printable ASCII.");
      }
    }
    return key;
  }

  private static String unquote(String quoted) throws RequestRejection {
    var key = new StringBuilder();
    boolean escaped = false;
    for (int i = 1; i < quoted.length(); i++) {
      char next = quoted.charAt(i);
      if (escaped && next != '"' && next != '\\') {
        throw malformed("In quotes, a backslash may only precede a quote or a backslash.");
      }
      if (!escaped && next == '"') {
        if (!PARAMETERS.matcher(quoted.substring(i + 1)).matches()) {
          throw malformed("Only parameters such as ;v=1 may follow the closing quote.");
        }
        return key.toString();
      }
      escaped = !escaped && next == '\\';
      if (!escaped) {
        key.append(next);
      }
    }
    throw malformed("The closing quote is missing.");
  }

  private static RequestRejection malformed(String cause) {
    return new RequestRejection(
        ProblemType.MALFORMED_KEY,
        cause + " Send one key of 1 to 255 printable ASCII characters, bare or in double quotes.");
  }
}
