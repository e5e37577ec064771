package dev.etx.appserver.internal.http;

import dev.etx.appserver.internal.http.answer.BufferedResponse;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.springframework.web.method.HandlerMethod;
import org.springframework.web.servlet.DispatcherServlet;
import org.springframework.web.servlet.HandlerExceptionResolver;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.ModelAndView;
import org.springframework.web.servlet.View;
import org.springframework.web.servlet.ViewResolver;
import org.springframework.web.servlet.mvc.method.annotation.RequestMappingHandlerAdapter;
import org.springframework.web.servlet.support.RequestContextUtils;
import org.springframework.web.servlet.view.DefaultRequestToViewNameTranslator;

/**
 * The steps of the dispatcher that lie between a handler's arguments and its finished response.
 * They must run inside the attempt, because the response decides what becomes of the work.
 */
final class DispatcherSteps {
  private final RequestMappingHandlerAdapter adapter;
  private final List<HandlerExceptionResolver> exceptionResolvers;
  private final List<ViewResolver> viewResolvers;

  DispatcherSteps(
      RequestMappingHandlerAdapter adapter,
      List<HandlerExceptionResolver> exceptionResolvers,
      List<ViewResolver> viewResolvers) {
    this.adapter = adapter;
    this.exceptionResolvers = exceptionResolvers;
    this.viewResolvers = viewResolvers;
  }

  void invoke(HttpServletRequest request, BufferedResponse response, HandlerMethod handler)
      throws Exception {
    render(adapter.handle(request, response, handler), request, response);
  }

  /** Lets exception handlers answer, and says whether one did. */
  boolean resolve(
      HttpServletRequest request,
      BufferedResponse response,
      HandlerMethod handler,
      Exception thrown)
      throws Exception {
    request.removeAttribute(HandlerMapping.PRODUCIBLE_MEDIA_TYPES_ATTRIBUTE);
    response.discardContent();
    for (HandlerExceptionResolver resolver : exceptionResolvers) {
      ModelAndView answer = resolver.resolveException(request, response, handler, thrown);
      if (answer != null) {
        request.setAttribute(DispatcherServlet.EXCEPTION_ATTRIBUTE, thrown);
        render(answer.isEmpty() ? null : answer, request, response);
        return true;
      }
    }
    return false;
  }

  private void render(
      @Nullable ModelAndView page, HttpServletRequest request, BufferedResponse response)
      throws Exception {
    if (page == null || page.wasCleared()) {
      return;
    }
    Locale locale = RequestContextUtils.getLocale(request);
    response.setLocale(locale);
    var status = page.getStatus();
    if (status != null) {
      request.setAttribute(View.RESPONSE_STATUS_ATTRIBUTE, status);
      response.setStatus(status.value());
    }
    View view = page.getView();
    if (view == null) {
      String name = page.getViewName();
      view =
          named(
              name == null ? new DefaultRequestToViewNameTranslator().getViewName(request) : name,
              locale);
    }
    view.render(page.getModel(), request, response);
  }

  private View named(String name, Locale locale) throws Exception {
    for (ViewResolver resolver : viewResolvers) {
      View view = resolver.resolveViewName(name, locale);
      if (view != null) {
        return view;
      }
    }
    throw new ServletException("No view is named '" + name + "'");
  }
}
