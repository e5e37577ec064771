package dev.etx.appserver.internal.http.request;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.etx.appserver.internal.http.answer.RequestRejection;
import dev.etx.appserver.internal.register.Bytes;
import jakarta.servlet.http.HttpServletRequest;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.springframework.http.MediaType;

/** A request's body, held in memory for as many attempts as it takes. */
public final class BufferedRequestBody {
  private final byte[] content;
  private final @Nullable String contentType;
  private final @Nullable Map<String, String[]> parameters;
  private final @Nullable List<MemoryPart> parts;
  private final byte[] digest;
  private final byte @Nullable [] compressedDigest;
  private final @Nullable BufferedRequestBody compressed;
  private final @Nullable RequestRejection rejection;

  private BufferedRequestBody(
      byte[] content,
      @Nullable String contentType,
      @Nullable Map<String, String[]> parameters,
      @Nullable List<MemoryPart> parts,
      RequestFingerprint meaning) {
    this.content = content;
    this.contentType = contentType;
    this.parameters = parameters;
    this.parts = parts;
    this.digest = meaning.finish();
    this.compressedDigest = null;
    this.compressed = null;
    this.rejection = null;
  }

  private BufferedRequestBody(
      BufferedRequestBody body,
      byte[] digest,
      byte @Nullable [] compressedDigest,
      @Nullable BufferedRequestBody compressed,
      @Nullable RequestRejection rejection) {
    this.content = body.content;
    this.contentType = body.contentType;
    this.parameters = body.parameters;
    this.parts = body.parts;
    this.digest = digest;
    this.compressedDigest = compressedDigest;
    this.compressed = compressed;
    this.rejection = rejection;
  }

  static BufferedRequestBody opaque(byte[] content) {
    return new BufferedRequestBody(
        content, null, null, null, new RequestFingerprint().add("bytes").add(content));
  }

  /** The handler gets plain UTF-8, so that bodies which count as the same also read the same. */
  static BufferedRequestBody json(byte[] content, MediaType type) {
    Charset declared = type.getCharset();
    String text = JsonText.decode(content, declared);
    if (text == null) {
      return opaque(content);
    }
    byte[] clean = text.getBytes(UTF_8);
    byte[] canonical = CanonicalJson.digest(text);
    var meaning =
        canonical == null
            ? new RequestFingerprint().add("text").add(clean)
            : new RequestFingerprint().add("json").add(canonical);
    boolean relabel = declared != null && !declared.equals(UTF_8);
    String contentType = relabel ? new MediaType(type, UTF_8).toString() : null;
    return new BufferedRequestBody(clean, contentType, null, null, meaning);
  }

  static BufferedRequestBody form(byte[] content, Map<String, String[]> parameters) {
    var meaning = new RequestFingerprint().add("form");
    new TreeMap<>(parameters)
        .forEach(
            (name, values) -> {
              meaning.add(name).add(values.length);
              Arrays.stream(values).forEach(meaning::add);
            });
    return new BufferedRequestBody(content, null, parameters, null, meaning);
  }

  static BufferedRequestBody multipart(
      byte[] content, Map<String, String[]> parameters, List<MemoryPart> parts) {
    var meaning = new RequestFingerprint().add("multipart");
    parts.stream()
        .sorted(Comparator.comparing(MemoryPart::getName))
        .forEach(part -> part.addTo(meaning));
    return new BufferedRequestBody(content, null, parameters, parts, meaning);
  }

  BufferedRequestBody inflatedFrom(BufferedRequestBody asSent, byte[] sent) {
    return new BufferedRequestBody(this, digest, asSent.digest, opaque(sent), null);
  }

  BufferedRequestBody rejected(RequestRejection why, byte[] sent) {
    return new BufferedRequestBody(opaque(sent), digest, null, null, why);
  }

  /** The same request, for a handler that undoes any {@code Content-Encoding} itself. */
  public BufferedRequestBody asSent() {
    return new BufferedRequestBody(
        Objects.requireNonNullElse(compressed, this), digest, compressedDigest, null, null);
  }

  /** Whether Etx has undone the request's {@code Content-Encoding}. */
  public boolean isInflated() {
    return compressed != null;
  }

  public boolean hasTwoFingerprints() {
    return compressedDigest != null;
  }

  /** Why a compressed body was left as it came. Such a body is good only for a replay. */
  public @Nullable RequestRejection rejection() {
    return rejection;
  }

  /** Tells this request, with its body as it was sent, from another that carries the same key. */
  public Bytes fingerprint(HttpServletRequest request) {
    return fingerprint(request, Objects.requireNonNullElse(compressedDigest, digest));
  }

  /** The fingerprint that this request would have, had its body not been compressed. */
  public Bytes plainFingerprint(HttpServletRequest request) {
    return fingerprint(request, digest);
  }

  private static Bytes fingerprint(HttpServletRequest request, byte[] digest) {
    // The context path is left out, because it may differ from one server or proxy to the next.
    String uri = request.getRequestURI();
    String context = request.getContextPath();
    return Bytes.of(
        new RequestFingerprint()
            .add(request.getMethod())
            .add(uri.startsWith(context) ? uri.substring(context.length()) : uri)
            .add(Objects.requireNonNullElse(request.getQueryString(), ""))
            .add(digest)
            .finish());
  }

  byte[] content() {
    return content;
  }

  /** Null where the request's own is still true. */
  @Nullable String contentType() {
    return contentType;
  }

  /** Those of the query and the body together; null if the body has none. */
  @Nullable Map<String, String[]> parameters() {
    return parameters;
  }

  /** Null unless the body is multipart. */
  @Nullable List<MemoryPart> parts() {
    return parts;
  }
}
