package dev.etx.client;

import dev.etx.client.internal.http.Answer;
import java.net.http.HttpHeaders;

/**
 * A server or proxy turned the request away before any handler took it. This call ran nothing and
 * stored nothing, so the key can be used again once the fault is fixed.
 *
 * <p>This says nothing of earlier calls with the same key. So a 401 or 403 for a key that the
 * application chose comes only as the cause of an {@link OutcomeUnknownException}. A handler's own
 * "no" is not an exception but a response, with {@link Outcome#REFUSED}.
 */
public final class RequestRejectedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final String key;
  private final transient Answer answer;

  RequestRejectedException(String key, String summary, Answer answer, boolean freshKey) {
    super(
        summary
            + hint(answer.status())
            + (freshKey
                ? ". This call had no effect."
                : ". This call ran nothing, which says nothing of any earlier call with its key."));
    this.key = key;
    this.answer = answer;
  }

  static String hint(int status) {
    return switch (status) {
      case 401, 403 -> ": check the credentials";
      case 404, 405 -> ": check the server's URL, the method and the path";
      case 413 -> ": the body is over the server's limit";
      case 415 -> ": check the content type";
      case 422 -> ": the key was used for a different request";
      default -> "";
    };
  }

  /** The request's key, chosen or generated. */
  public String key() {
    return key;
  }

  /** The HTTP status, from 400 to 499. */
  public int status() {
    return answer.status();
  }

  /** The HTTP headers. */
  public HttpHeaders headers() {
    return answer.headers();
  }

  /** A copy of the body. Empty if it was over the size limit. */
  public byte[] bytes() {
    return answer.bytes();
  }

  /** The body as text. Etx's own errors are problem details in JSON. */
  public String text() {
    return answer.text();
  }
}
