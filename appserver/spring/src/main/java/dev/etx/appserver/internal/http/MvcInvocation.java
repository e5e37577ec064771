package dev.etx.appserver.internal.http;

import dev.etx.appserver.internal.http.answer.BufferedResponse;
import dev.etx.appserver.internal.http.answer.HttpAnswer;
import dev.etx.appserver.internal.http.request.AttemptRequest;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import org.jspecify.annotations.Nullable;
import org.springframework.web.context.request.RequestAttributes;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.ServletRequestAttributes;
import org.springframework.web.method.HandlerMethod;

/** One pass through Spring MVC, with a request, a response and a request scope of its own. */
final class MvcInvocation {
  private final HandlerExchange exchange;
  private final DispatcherSteps mvc;
  private final ErrorPage errorPage;
  private final AttemptRequest attempt;
  private final HttpServletRequest request;
  private final BufferedResponse response;

  MvcInvocation(
      HandlerExchange exchange, DispatcherSteps mvc, ErrorPage errorPage, int maxResultBytes) {
    this.exchange = exchange;
    this.mvc = mvc;
    this.errorPage = errorPage;
    this.attempt = new AttemptRequest(exchange.request(), exchange.body());
    this.request = attempt.resolved();
    this.response = new BufferedResponse(exchange.response(), maxResultBytes);
  }

  /** Binds the arguments, calls the handler and writes what it returns. */
  void invoke(HandlerMethod handler) throws Exception {
    try (var scope = new AttemptScope(request, response)) {
      mvc.invoke(request, response, handler);
      scope.finish(null);
    }
  }

  /** Lets the application's exception handlers answer, and says whether one did. */
  boolean resolve(Exception thrown) throws Exception {
    try (var scope = new AttemptScope(request, response)) {
      boolean resolved = mvc.resolve(request, response, exchange.handler(), thrown);
      scope.finish(null);
      return resolved;
    }
  }

  /** Answers as the container does to an exception that nothing handles. */
  void fail(Throwable cause) {
    response.reset();
    response.sendError(HttpServletResponse.SC_INTERNAL_SERVER_ERROR);
    try (var scope = new AttemptScope(request, response)) {
      scope.finish(cause);
    }
  }

  boolean overflowed() {
    return response.overflowed();
  }

  HttpAnswer answer() {
    return CompressedRetries.marked(response.answer(), exchange);
  }

  /** Passes on what only the client and the filters of this very request may see. */
  void publish() {
    attempt.publishAttributes();
    response.cookies().forEach(exchange.response()::addCookie);
  }

  /** Code that finds the request or the response through Spring must find this run's. */
  private final class AttemptScope extends ServletRequestAttributes implements AutoCloseable {
    private final @Nullable RequestAttributes outer = RequestContextHolder.getRequestAttributes();

    AttemptScope(HttpServletRequest request, HttpServletResponse response) {
      super(request, response);
      RequestContextHolder.setRequestAttributes(this);
    }

    void finish(@Nullable Throwable cause) {
      if (response.errorMessage() != null) {
        errorPage.write(request, response, cause);
      }
    }

    @Override
    public void close() {
      RequestContextHolder.setRequestAttributes(outer);
      requestCompleted();
    }
  }
}
