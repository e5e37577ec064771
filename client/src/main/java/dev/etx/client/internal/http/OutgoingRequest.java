package dev.etx.client.internal.http;

import dev.etx.client.internal.retry.SendResult;
import java.net.URI;
import java.net.http.HttpHeaders;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A request as every send of one call repeats it. */
public final class OutgoingRequest {
  /** What sets a call apart from a plain one. */
  public enum Kind {
    PLAIN,
    /** The SDK made the key for this call, so no server can have seen it. */
    FRESH_KEY,
    /** It asks for a stored answer, and there may be none. */
    LOOK_UP,
    /** It asks for another call's request to be made final. */
    CANCEL
  }

  private final Kind kind;
  private final String method;
  private final String path;
  private final Map<String, List<String>> headers;
  private final byte[] body;

  public OutgoingRequest(
      Kind kind, String method, String path, Map<String, List<String>> headers, byte[] body) {
    this.kind = kind;
    this.method = method;
    this.path = path;
    this.headers = headers;
    this.body = body;
  }

  SendResult<SendReport> send(
      Transport transport, URI server, boolean first, int maxResponseBytes) {
    Map<String, List<String>> all = new HashMap<>(headers);
    if (first && kind == Kind.FRESH_KEY) {
      all.put(RequestSyntax.FIRST_SEND, List.of("true"));
    }
    try {
      var fields = HttpHeaders.of(all, (name, value) -> true);
      var answer =
          transport.send(method, URI.create(server + path), fields, body, maxResponseBytes);
      return ResponseClassifier.of(server, answer, kind == Kind.LOOK_UP);
    } catch (Exception e) {
      // Includes the interrupt that gives a send up, whose reply nobody reads.
      return ResponseClassifier.of(server, e);
    }
  }
}
