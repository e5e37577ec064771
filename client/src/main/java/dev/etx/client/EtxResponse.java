package dev.etx.client;

import dev.etx.client.internal.http.Answer;
import dev.etx.client.internal.http.RequestSyntax;
import dev.etx.client.internal.json.JsonCodec;
import java.net.http.HttpHeaders;
import java.util.Locale;
import tools.jackson.core.type.TypeReference;

/** A request's final answer. Every later use of its key gets the same one. Immutable. */
public final class EtxResponse {
  private final String key;
  private final Answer answer;
  private final JsonCodec json;
  private final Outcome outcome;

  EtxResponse(String key, Answer answer, JsonCodec json) {
    this.key = key;
    this.answer = answer;
    this.json = json;
    String stated = answer.headers().firstValue(RequestSyntax.OUTCOME).orElseThrow();
    this.outcome = Outcome.valueOf(stated.toUpperCase(Locale.ROOT));
  }

  /** The request's key, chosen or generated. */
  public String key() {
    return key;
  }

  /** How the request ended. */
  public Outcome outcome() {
    return outcome;
  }

  /** Whether the request took effect. */
  public boolean committed() {
    return outcome == Outcome.COMMITTED;
  }

  /**
   * Whether the answer came from storage. The SDK's own retries can make that so on a first call.
   */
  public boolean replayed() {
    return answer.headers().firstValue(RequestSyntax.REPLAYED).filter("true"::equals).isPresent();
  }

  /** The HTTP status. */
  public int status() {
    return answer.status();
  }

  /** The HTTP headers. */
  public HttpHeaders headers() {
    return answer.headers();
  }

  /** A copy of the body. */
  public byte[] bytes() {
    return answer.bytes();
  }

  /** The body, in the charset that Content-Type names or else in UTF-8. */
  public String text() {
    return answer.text();
  }

  /** The body, read by Jackson. Check the outcome first: a refusal's body has another shape. */
  @SuppressWarnings("unchecked") // Class.cast would refuse a primitive type's value.
  public <T> T json(Class<T> type) {
    return (T) json.read(bytes(), type);
  }

  /** The body as a generic type: {@code json(new TypeReference<List<Entry>>() {})}. */
  @SuppressWarnings("unchecked")
  public <T> T json(TypeReference<T> type) {
    return (T) json.read(bytes(), type.getType());
  }

  /** Leaves out the body. */
  @Override
  public String toString() {
    return outcome + " " + status();
  }
}
