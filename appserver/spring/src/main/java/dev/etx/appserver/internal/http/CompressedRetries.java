package dev.etx.appserver.internal.http;

import dev.etx.appserver.internal.attempt.RequestHandler;
import dev.etx.appserver.internal.gateway.RequestGateway;
import dev.etx.appserver.internal.http.answer.HttpAnswer;
import dev.etx.appserver.internal.http.answer.HttpHeader;
import dev.etx.appserver.internal.http.answer.RequestRejection;
import dev.etx.appserver.internal.http.answer.StoredAnswerFormat;
import dev.etx.appserver.internal.http.request.BufferedRequestBody;
import dev.etx.appserver.internal.model.CallResult;
import dev.etx.appserver.internal.model.FinalAnswer;
import dev.etx.appserver.internal.register.Bytes;
import jakarta.servlet.ServletRequest;
import java.io.InputStream;
import java.util.HexFormat;
import org.springframework.core.MethodParameter;
import org.springframework.core.ResolvableType;
import org.springframework.core.io.InputStreamSource;
import org.springframework.http.HttpEntity;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.method.HandlerMethod;

/**
 * Recognises a retry however its body is compressed, or was the first time.
 *
 * <p>A receipt holds the fingerprint of the body as it was sent, because servers that do not
 * inflate share the receipts and compare nothing else. The plain body's fingerprint goes in a
 * header of the stored answer, the one place where those servers accept something new.
 */
final class CompressedRetries {
  static final String FINGERPRINT_HEADER = "etx-fingerprint";

  private CompressedRetries() {}

  /** A handler that reads the bytes itself may inflate them itself, as it must without Etx. */
  static BufferedRequestBody bodyFor(HandlerMethod handler, BufferedRequestBody body) {
    if (!body.isInflated() && body.rejection() == null) {
      return body;
    }
    boolean takesRequest = false;
    for (MethodParameter parameter : handler.getMethodParameters()) {
      var type = ResolvableType.forMethodParameter(parameter);
      boolean entity = HttpEntity.class.isAssignableFrom(type.toClass());
      if (entity || parameter.hasParameterAnnotation(RequestBody.class)) {
        Class<?> content = (entity ? type.getGeneric() : type).toClass();
        return content == byte[].class || InputStreamSource.class.isAssignableFrom(content)
            ? body.asSent()
            : body;
      }
      takesRequest |=
          InputStream.class.isAssignableFrom(type.toClass())
              || ServletRequest.class.isAssignableFrom(type.toClass());
    }
    return takesRequest ? body.asSent() : body;
  }

  /** The answer as it is to be stored. */
  static HttpAnswer marked(HttpAnswer answer, HandlerExchange exchange) {
    return exchange.body().hasTwoFingerprints()
        ? answer.with(FINGERPRINT_HEADER, plainFingerprint(exchange))
        : answer;
  }

  /** As {@link RequestGateway#execute}, with a mismatch only if the plain bodies differ too. */
  static CallResult execute(
      RequestGateway gateway,
      HandlerExchange exchange,
      String key,
      boolean fresh,
      RequestHandler handler)
      throws RequestRejection {
    String caller = exchange.caller().name();
    BufferedRequestBody body = exchange.body();
    Bytes asSent = body.fingerprint(exchange.request());
    RequestRejection rejection = body.rejection();
    if (rejection != null) {
      // A server that does not inflate may have taken these very bytes.
      CallResult result = gateway.outcome(caller, key);
      if (result instanceof CallResult.Final) {
        result = gateway.execute(caller, key, asSent, false, handler);
      }
      if (result instanceof CallResult.NotFound || result instanceof CallResult.Mismatch) {
        throw rejection;
      }
      return result;
    }
    CallResult result = gateway.execute(caller, key, asSent, fresh, handler);
    if (result instanceof CallResult.Mismatch && body.hasTwoFingerprints()) {
      // The first send may have been plain.
      Bytes plain = body.plainFingerprint(exchange.request());
      result = gateway.execute(caller, key, plain, false, handler);
    }
    if (!(result instanceof CallResult.Mismatch)) {
      return result;
    }
    // The first send may have been compressed, into other bytes than these.
    CallResult stored = gateway.outcome(caller, key);
    if (stored instanceof CallResult.Final known) {
      return isMarkedFor(known.answer(), exchange) ? known : result;
    }
    return stored instanceof CallResult.NotFound ? result : stored;
  }

  private static boolean isMarkedFor(FinalAnswer answer, HandlerExchange exchange) {
    return answer.payload().length() > 0
        && StoredAnswerFormat.decode(answer.payload())
            .answer()
            .headers()
            .contains(new HttpHeader(FINGERPRINT_HEADER, plainFingerprint(exchange)));
  }

  private static String plainFingerprint(HandlerExchange exchange) {
    return HexFormat.of().formatHex(exchange.body().plainFingerprint(exchange.request()).toArray());
  }
}
