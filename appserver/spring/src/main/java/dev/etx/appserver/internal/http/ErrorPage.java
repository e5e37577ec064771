package dev.etx.appserver.internal.http;

import dev.etx.appserver.internal.http.answer.BufferedResponse;
import dev.etx.appserver.internal.http.request.ScratchRequest;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.RequestDispatcher;
import jakarta.servlet.http.HttpServletRequest;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.HandlerExecutionChain;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.util.ServletRequestPathUtils;

/**
 * Has the application's error controller write the body for an error. The container would do so
 * only after the request, too late to store it, and with a new timestamp on each replay.
 */
final class ErrorPage {
  private static final Logger LOG = LoggerFactory.getLogger(ErrorPage.class);

  private final DispatcherSteps mvc;
  private final HandlerMapping mapping;
  private final String path;

  ErrorPage(DispatcherSteps mvc, HandlerMapping mapping, String path) {
    this.mvc = mvc;
    this.mapping = mapping;
    this.path = path;
  }

  /** Writes the page for the response's status. */
  void write(HttpServletRequest request, BufferedResponse response, @Nullable Throwable cause) {
    int status = response.getStatus();
    HttpServletRequest errorRequest = new ErrorRequest(request, path);
    errorRequest.setAttribute(RequestDispatcher.ERROR_STATUS_CODE, status);
    errorRequest.setAttribute(RequestDispatcher.ERROR_MESSAGE, response.errorMessage());
    errorRequest.setAttribute(RequestDispatcher.ERROR_EXCEPTION, cause);
    errorRequest.setAttribute(RequestDispatcher.ERROR_REQUEST_URI, request.getRequestURI());
    errorRequest.setAttribute(RequestDispatcher.ERROR_METHOD, request.getMethod());
    response.discardContent();
    try {
      ServletRequestPathUtils.parseAndCache(errorRequest);
      HandlerExecutionChain chain = mapping.getHandler(errorRequest);
      if (chain != null && chain.getHandler() instanceof HandlerMethod controller) {
        mvc.invoke(errorRequest, response, controller);
      }
    } catch (Exception e) {
      // Usually a client that accepts no type which the page comes in. The status says enough.
      LOG.debug("The error controller wrote no page for status {}", status, e);
      response.discardContent();
    }
    // The page must not turn an error into a success, which would commit the work.
    response.setStatus(status);
  }

  private static final class ErrorRequest extends ScratchRequest {
    private final String uri;

    ErrorRequest(HttpServletRequest request, String path) {
      super(request);
      String prefix = ServletRequestPathUtils.getServletPathPrefix(request);
      this.uri = request.getContextPath() + Objects.requireNonNullElse(prefix, "") + path;
    }

    @Override
    public String getRequestURI() {
      return uri;
    }

    @Override
    public DispatcherType getDispatcherType() {
      return DispatcherType.ERROR;
    }
  }
}
