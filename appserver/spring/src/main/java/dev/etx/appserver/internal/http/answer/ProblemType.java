package dev.etx.appserver.internal.http.answer;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.etx.appserver.internal.register.Bytes;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.MediaType;
import tools.jackson.core.io.JsonStringEncoder;

/** Etx's own errors, as RFC 9457 problems. The names are part of each problem's type. */
public enum ProblemType {
  MISSING_KEY(400, "Idempotency-Key is missing"),
  MALFORMED_KEY(400, "Idempotency-Key is malformed"),
  MALFORMED_BODY(400, "The body is malformed"),

  UNKNOWN_CALLER(403, "The caller is not known on this route"),
  WITHHELD(403, "The stored answer is withheld"),
  NO_OUTCOME(404, "No answer is stored"),

  STILL_RUNNING(409, "The request is still running"),
  CANCELLED(410, "The request was cancelled"),
  BODY_TOO_LARGE(413, "The body is too large"),
  KEY_REUSED(422, "Idempotency-Key belongs to another request"),
  RESULT_TOO_LARGE(500, "The result is too large to store"),
  FAILED(500, "The request failed"),
  NO_HOME(500, "The request has no home database"),
  DAMAGED(500, "The request may be partly applied"),
  UNAVAILABLE(503, "No answer can be given now");

  private final int status;
  private final String title;

  ProblemType(int status, String title) {
    this.status = status;
    this.title = title;
  }

  public int status() {
    return status;
  }

  public String title() {
    return title;
  }

  public String type() {
    return "urn:etx:problem:" + name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public HttpAnswer answer(String detail) {
    return answer(detail, null);
  }

  /** The cause is a word of Etx's own. */
  public HttpAnswer answer(String detail, @Nullable String cause) {
    var json = new StringBuilder("{\"type\":\"").append(type());
    json.append("\",\"title\":\"").append(title).append("\",\"status\":").append(status);
    if (cause != null) {
      json.append(",\"cause\":\"").append(cause).append('"');
    }
    JsonStringEncoder.getInstance().quoteAsString(detail, json.append(",\"detail\":\""));
    var contentType =
        new HttpHeader(HttpHeaders.CONTENT_TYPE, MediaType.APPLICATION_PROBLEM_JSON_VALUE);
    return new HttpAnswer(
        status, List.of(contentType), Bytes.of(json.append("\"}").toString().getBytes(UTF_8)));
  }
}
