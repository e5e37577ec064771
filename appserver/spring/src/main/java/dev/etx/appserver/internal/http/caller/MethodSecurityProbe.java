package dev.etx.appserver.internal.http.caller;

import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import org.aopalliance.intercept.MethodInterceptor;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.Advisor;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.scope.ScopedObject;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.authorization.method.AuthorizationAdvisor;
import org.springframework.web.method.HandlerMethod;

/**
 * Asks method security about a call without making it. The request's arguments are bound as usual
 * and passed to a stand-in for the controller, which has the controller's security advice and no
 * handler behind it.
 */
final class MethodSecurityProbe {
  /** Inside the security advice: the call got through. */
  private static final MethodInterceptor STOP =
      call -> {
        throw new ProbeResult(null);
      };

  /** Outside the security advice: tells its exceptions from those of argument binding. */
  private static final MethodInterceptor REPORT =
      call -> {
        try {
          call.proceed();
        } catch (ProbeResult permitted) {
          throw permitted;
        } catch (RuntimeException objection) {
          throw new ProbeResult(objection);
        }
        throw new ProbeResult(
            new AccessDeniedException("Method security answered for the handler"));
      };

  private MethodSecurityProbe() {}

  static void check(HandlerMethod handler, CallerSecurity.Invoker invoker) {
    Object bean = handler.getBean();
    Object controller = bean instanceof ScopedObject scoped ? scoped.getTargetObject() : bean;
    Object standIn = standIn(controller, handler.getMethod());
    if (standIn == null) {
      return;
    }
    try {
      invoker.invoke(new StandInMethod(handler, standIn));
    } catch (ProbeResult finding) {
      if (finding.getCause() instanceof RuntimeException objection) {
        throw objection;
      }
    } catch (AccessDeniedException denial) {
      throw denial;
    } catch (Exception expected) {
      // The arguments do not bind, so method security has no call to judge. Either the stored
      // answer says just that, or the request's own effect has made them invalid.
    }
  }

  private static @Nullable Object standIn(Object controller, Method handler) {
    if (!(controller instanceof Advised proxy)) {
      return null;
    }
    List<Advisor> security =
        Arrays.stream(proxy.getAdvisors()).filter(MethodSecurityProbe::isSecurity).toList();
    if (security.isEmpty()) {
      return null;
    }
    var factory = new ProxyFactory(proxy.getProxiedInterfaces());
    factory.setTargetSource(proxy.getTargetSource());
    factory.setProxyTargetClass(proxy.isProxyTargetClass());
    factory.addAdvice(onlyFor(handler, REPORT));
    factory.addAdvisors(security);
    factory.addAdvice(onlyFor(handler, STOP));
    return factory.getProxy(controller.getClass().getClassLoader());
  }

  /**
   * Binding calls the controller's own binder and model methods, which say nothing of the handler.
   * The match is loose, so that no bridge or interface method can lead to the real handler.
   */
  private static MethodInterceptor onlyFor(Method handler, MethodInterceptor advice) {
    return call ->
        call.getMethod().getName().equals(handler.getName())
                && call.getMethod().getParameterCount() == handler.getParameterCount()
            ? advice.invoke(call)
            : call.proceed();
  }

  /** Spring Security hides its own advisors in wrappers that are not public. */
  private static boolean isSecurity(Advisor advisor) {
    return advisor instanceof AuthorizationAdvisor
        || advisor.getAdvice().getClass().getName().startsWith("org.springframework.security.");
  }

  private static final class StandInMethod extends HandlerMethod {
    StandInMethod(HandlerMethod handler, Object standIn) {
      super(handler, standIn, false);
    }
  }

  /** Ends the call before anything is written to a response. */
  private static final class ProbeResult extends RuntimeException {
    ProbeResult(@Nullable RuntimeException objection) {
      super(null, objection, false, false);
    }
  }
}
