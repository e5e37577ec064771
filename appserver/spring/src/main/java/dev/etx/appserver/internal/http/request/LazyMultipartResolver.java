package dev.etx.appserver.internal.http.request;

import jakarta.servlet.http.HttpServletRequest;
import org.springframework.web.multipart.MultipartHttpServletRequest;
import org.springframework.web.multipart.support.StandardMultipartHttpServletRequest;
import org.springframework.web.multipart.support.StandardServletMultipartResolver;

/**
 * Leaves a multipart body that comes with a key unread until its handler is known. Otherwise the
 * container would have put it on disk before {@link BodyReader} could see it.
 */
public final class LazyMultipartResolver extends StandardServletMultipartResolver {
  @Override
  public MultipartHttpServletRequest resolveMultipart(HttpServletRequest request) {
    return IdempotencyKey.isPresent(request)
        ? new StandardMultipartHttpServletRequest(request, true)
        : super.resolveMultipart(request);
  }

  /** The request beneath Spring's multipart wrapper, whose getters would start the parsing. */
  public static HttpServletRequest unwrap(HttpServletRequest request) {
    return request instanceof StandardMultipartHttpServletRequest multipart
        ? multipart.getRequest()
        : request;
  }
}
