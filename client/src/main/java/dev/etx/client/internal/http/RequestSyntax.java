package dev.etx.client.internal.http;

import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What may go into a request, and how it is spelled. Errors never repeat a header's value. */
public final class RequestSyntax {
  public static final String KEY = "Idempotency-Key";
  public static final String FIRST_SEND = "Etx-First-Send";
  public static final String OUTCOME = "Etx-Outcome";
  public static final String REPLAYED = "Idempotent-Replayed";

  private static final Pattern KEY_TEXT = Pattern.compile("[ -~]{1,255}");
  private static final Pattern TOKEN = Pattern.compile("[-!#$%&'*+.^_`|~0-9A-Za-z]+");
  private static final Pattern FIELD_VALUE = Pattern.compile("[\\t -~\\x80-\\xff]*");

  /** A quoted key and RFC 9651's {@code ;name=value} after it, as the server reads them. */
  private static final Pattern KEY_WITH_PARAMETERS =
      Pattern.compile(
          """
          ( "(?:[^"\\\\]|\\\\.)*+" )
          (?: ;\\x20*+ [a-z*][-a-z0-9_.*]*+
              (?: = (?: %?"(?:[\\x20-~&&[^"\\\\]]|\\\\[\\x20-~])*+" | [!-~&&[^",;\\\\]]++ ) )?+
          )++
          """,
          Pattern.COMMENTS);

  private static final Set<String> RESERVED =
      Set.of(
          "connection",
          "content-length",
          "etx-first-send",
          "expect",
          "host",
          "idempotency-key",
          "transfer-encoding",
          "upgrade");

  private RequestSyntax() {}

  public static String checkKey(String key) {
    if (!KEY_TEXT.matcher(key).matches()) {
      throw new IllegalArgumentException(
          "A key is 1 to 255 printable ASCII characters, and this one of "
              + key.length()
              + " is not. Hash or encode other text first.");
    }
    return key;
  }

  /** The draft's form, which keeps a key's own quotes and outer spaces. */
  public static String quote(String key) {
    return '"' + key.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  /** The key that a header spells, quoted or bare. Parameters after a quoted one are dropped. */
  public static String unquote(String header) {
    Matcher withParameters = KEY_WITH_PARAMETERS.matcher(header.strip());
    String text = withParameters.matches() ? withParameters.group(1) : header.strip();
    boolean quoted = text.length() > 1 && text.startsWith("\"") && text.endsWith("\"");
    return quoted ? text.substring(1, text.length() - 1).replaceAll("\\\\([\"\\\\])", "$1") : text;
  }

  public static String checkMethod(String method) {
    if (!TOKEN.matcher(method).matches() || method.equals("CONNECT")) {
      throw new IllegalArgumentException("'" + method + "' is not a method such as POST or PUT.");
    }
    return method;
  }

  /** Whether a header is set by the SDK or the HTTP stack, and never by the caller. */
  public static boolean isReserved(String name) {
    return RESERVED.contains(name.toLowerCase(Locale.ROOT));
  }

  public static String checkHeaderName(String name) {
    if (!TOKEN.matcher(name).matches()) {
      throw new IllegalArgumentException(
          "A header's name is letters, digits and hyphens, with no space or colon.");
    }
    if (isReserved(name)) {
      String fix = name.equalsIgnoreCase(KEY) ? "Give it as the request's key." : "Leave it out.";
      throw new IllegalArgumentException("The client sets " + name + " itself. " + fix);
    }
    return name;
  }

  public static String checkHeaderValue(String name, String value) {
    if (!FIELD_VALUE.matcher(value).matches()) {
      throw new IllegalArgumentException(
          "The value of " + name + " has a line break or another character that HTTP forbids.");
    }
    return value;
  }

  public static String checkPath(String path) {
    if (!path.startsWith("/")) {
      throw new IllegalArgumentException("A path starts with a slash, as in /transfers.");
    }
    if (parse("http://server" + path, "The path").getRawFragment() != null) {
      throw new IllegalArgumentException("A path has no fragment. Write # as %23.");
    }
    return path;
  }

  /** A server's base URL, with no slash at its end. */
  public static URI checkServer(String url) {
    URI uri = parse(url.strip().replaceFirst("/+$", ""), "A server's URL");
    if (uri.getRawAuthority() != null && uri.getRawAuthority().contains("@")) {
      throw new IllegalArgumentException(
          "A server's URL holds no credentials. Send them in an Authorization header.");
    }
    boolean http = "http".equals(uri.getScheme()) || "https".equals(uri.getScheme());
    if (!http
        || uri.getHost() == null
        || uri.getPort() > 65_535
        || uri.getRawQuery() != null
        || uri.getRawFragment() != null) {
      throw new IllegalArgumentException(
          "A server's URL looks like http://host:8080 or https://host/prefix, with no query.");
    }
    return uri;
  }

  private static URI parse(String text, String what) {
    try {
      return new URI(text);
    } catch (URISyntaxException e) {
      throw new IllegalArgumentException(
          what + " is malformed (" + e.getReason() + "). Percent-encode special characters.");
    }
  }
}
