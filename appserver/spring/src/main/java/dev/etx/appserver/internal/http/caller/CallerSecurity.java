package dev.etx.appserver.internal.http.caller;

import jakarta.servlet.http.HttpServletRequest;
import java.util.List;
import org.springframework.web.method.HandlerMethod;

/** What the application's security has to say about a request. */
public interface CallerSecurity {
  RequestCaller caller(HttpServletRequest request);

  /** Whether the request has credentials, and its caller is anonymous all the same. */
  default boolean overlookedCredentials(HttpServletRequest request) {
    return false;
  }

  /** Whether this is security turning the caller away, which is never a request's answer. */
  boolean isDenial(Throwable thrown);

  /** Whether the caller still holds what it held when an answer was stored. */
  boolean holdsAll(List<Long> held);

  /** Whether the caller may invoke the handler now. Never runs the handler. */
  boolean mayInvoke(HandlerMethod handler, Invoker invoker);

  /** Binds a handler's arguments from the request, and calls it. */
  interface Invoker {
    void invoke(HandlerMethod handler) throws Exception;
  }
}
