package dev.etx.appserver.internal.http.caller;

import jakarta.servlet.http.HttpServletRequest;
import java.security.Principal;
import java.util.List;
import org.springframework.web.method.HandlerMethod;

/** Without Spring Security, callers are whoever the container or a filter says they are. */
public final class ContainerCallerSecurity implements CallerSecurity {
  @Override
  public RequestCaller caller(HttpServletRequest request) {
    Principal principal = request.getUserPrincipal();
    return principal == null
        ? RequestCaller.ANONYMOUS
        : RequestCaller.authenticated(principal.getName(), List.of());
  }

  @Override
  public boolean isDenial(Throwable thrown) {
    return false;
  }

  @Override
  public boolean holdsAll(List<Long> held) {
    return true;
  }

  @Override
  public boolean mayInvoke(HandlerMethod handler, Invoker invoker) {
    return true;
  }
}
