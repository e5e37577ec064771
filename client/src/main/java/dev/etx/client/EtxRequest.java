package dev.etx.client;

import dev.etx.client.internal.http.RequestSyntax;
import dev.etx.client.internal.json.JsonCodec;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a client wants done once. Immutable: each method returns a changed copy, and throws {@link
 * IllegalArgumentException} for what HTTP cannot carry.
 */
public final class EtxRequest {
  private static final String CONTENT_TYPE = "Content-Type";

  final String method;
  final String path;
  final Map<String, List<String>> headers;
  final Function<JsonCodec, byte[]> body;
  final @Nullable String key;
  final @Nullable Duration timeout;

  private EtxRequest(
      String method,
      String path,
      Map<String, List<String>> headers,
      Function<JsonCodec, byte[]> body,
      @Nullable String key,
      @Nullable Duration timeout) {
    this.method = method;
    this.path = path;
    this.headers = headers;
    this.body = body;
    this.key = key;
    this.timeout = timeout;
  }

  /** A POST with no body yet. The path is as for {@link #of}. */
  public static EtxRequest post(String path) {
    return of("POST", path);
  }

  /**
   * A request with any method, and no body yet.
   *
   * @param path follows each server's URL. It starts with a slash, is percent-encoded, and may have
   *     a query.
   */
  public static EtxRequest of(String method, String path) {
    return new EtxRequest(
        RequestSyntax.checkMethod(method),
        RequestSyntax.checkPath(path),
        Map.of(),
        json -> new byte[0],
        null,
        null);
  }

  /**
   * Sets a JSON body. A {@code String} is sent as it is, as JSON text. Anything else needs Jackson,
   * and is written once, when the request is issued.
   */
  public EtxRequest json(Object value) {
    Objects.requireNonNull(value, "value");
    Function<JsonCodec, byte[]> content =
        value instanceof String text
            ? json -> text.getBytes(StandardCharsets.UTF_8)
            : json -> json.write(value);
    var typed = copyOfHeaders();
    typed.putIfAbsent(CONTENT_TYPE, List.of("application/json"));
    return new EtxRequest(method, path, typed, content, key, timeout);
  }

  /** Sets a body of any media type. */
  public EtxRequest body(String contentType, byte[] bytes) {
    return body(bytes).header(CONTENT_TYPE, contentType);
  }

  /** Sets a body, and leaves the headers as they are. */
  public EtxRequest body(byte[] bytes) {
    byte[] content = bytes.clone();
    return new EtxRequest(method, path, headers, json -> content, key, timeout);
  }

  /** Adds a header. It takes the place of a header of that name that the client would send. */
  public EtxRequest header(String name, String value) {
    var more = copyOfHeaders();
    List<String> values = new ArrayList<>();
    if (!name.equalsIgnoreCase(CONTENT_TYPE)) {
      values.addAll(more.getOrDefault(name, List.of()));
    }
    values.add(RequestSyntax.checkHeaderValue(RequestSyntax.checkHeaderName(name), value));
    more.put(name, values);
    return new EtxRequest(method, path, more, body, key, timeout);
  }

  /**
   * Chooses the key, so that issuing this request again, even from another process, has no second
   * effect. Without one, every {@code issue} makes a new key and is a new request.
   *
   * @param key 1 to 255 printable ASCII characters
   */
  public EtxRequest key(String key) {
    return new EtxRequest(method, path, headers, body, RequestSyntax.checkKey(key), timeout);
  }

  /** Sets how long to keep trying, in place of the client's timeout. */
  public EtxRequest timeout(Duration timeout) {
    return new EtxRequest(
        method, path, headers, body, key, EtxClientBuilder.checkDuration("timeout", timeout));
  }

  Map<String, List<String>> copyOfHeaders() {
    Map<String, List<String>> copy = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    copy.putAll(headers);
    return copy;
  }

  /** Leaves out the query, the headers and the body, which may hold secrets. */
  @Override
  public String toString() {
    return method + " " + path.replaceFirst("\\?.*", "");
  }
}
